#include "mark/grid/header.h"

#include "mark/key.h"

#define LARGEST_GROUP 16

const float dp_step_ratios[] = {2, 2.5F, 3, 3.5F, 4.25F, 5.5F, 9, 24};

const guint16 dp_header_columns[DP_HEADER_PART] = {
    38,   82,   86,   95,   127,  128,  142,  189,  198,  275,  357,  381,  404,  417,  437,  549,
    600,  601,  611,  614,  623,  675,  715,  743,  769,  785,  826,  847,  853,  870,  888,  916,
    933,  936,  938,  941,  947,  985,  996,  1029, 1043, 1044, 1046, 1047, 1084, 1102, 1108, 1120,
    1124, 1156, 1191, 1200, 1211, 1214, 1259, 1277, 1313, 1332, 1380, 1438, 1440, 1451, 1471, 1530,
    1534, 1536, 1577, 1582, 1594, 1602, 1621, 1647, 1661, 1674, 1684, 1693, 1702, 1718, 1720, 1754,
    1772, 1786, 1804, 1827, 1844, 1851, 1878, 1896, 1931, 1964, 1986, 2002, 2014, 2029, 2037, 2038};

gsize
dp_header_count_sites (const DpFrame *frame)
{
    gsize largest = dp_band_count (frame, dp_frame_header_band (frame)) / DP_HEADER_SAMPLES;
    return largest ? DP_HEADER_SAMPLES * CLAMP (largest / 8, 1, LARGEST_GROUP) : 0;
}

DpProjection *
dp_header_projection (const DpFrame *frame, const DpKey *key)
{
    g_auto (DpStream) stream;
    dp_key_stream (key, "grid header", dp_frame_number (frame), &stream);
    return dp_projection_new (frame, dp_frame_header_band (frame), dp_header_count_sites (frame),
                              DP_HEADER_SAMPLES, NULL, &stream);
}

DpHeader
dp_header_unpack (guint32 low, guint32 high)
{
    guint32 bits = low | high << DP_HEADER_WORD_BITS;
    return (DpHeader){(bits & 7) + 1, bits >> 3 & 15, bits >> 7 & 511, bits >> 16 & 7, bits >> 19};
}

void
dp_header_encode (const DpHeader *header, guint8 bits[DP_HEADER_SAMPLES])
{
    guint32 packed = (header->version - 1) | header->family << 3 | header->size_class << 7 |
                     header->band << 16 | header->ratio << 19;
    guint32 words[] = {0, packed % DP_HEADER_N_WORDS, packed / DP_HEADER_N_WORDS};
    for (int i = 0; i < DP_HEADER_SAMPLES; i++)
        bits[i] =
            __builtin_parity (words[i / DP_HEADER_PART] & dp_header_columns[i % DP_HEADER_PART]);
}
