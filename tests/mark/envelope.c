#include "mark/envelope.h"

static void
test_round_trip (void)
{
    static const guint8 data[] = {0x80, 0, 0, 7, 0x80, 0, 0xff, 0x80};
    g_autoptr (DpKey) key = dp_key_new_default ();
    for (gsize length = 0; length <= sizeof data; length++)
        for (gsize spare = 0; spare < 3; spare++) {
            gsize size = length + DP_ENVELOPE_OVERHEAD + spare;
            g_autoptr (GBytes) message = g_bytes_new (data, length);
            g_autofree guint8 *bits = dp_envelope_seal (key, message, size);
            g_autoptr (GBytes) opened = dp_envelope_open (key, bits, size);
            g_assert_nonnull (opened);
            g_assert_true (g_bytes_equal (opened, message));
        }
}

static void
test_forgery (void)
{
    g_autoptr (DpKey) key = dp_key_new_default ();
    g_autoptr (DpKey) other = dp_key_new_random ();
    g_autoptr (GBytes) message = g_bytes_new ("identifier", 10);
    g_autofree guint8 *bits = dp_envelope_seal (key, message, 20);
    g_assert_null (dp_envelope_open (other, bits, 20));
    g_assert_null (dp_envelope_open (key, bits, 18));
    for (int i = 0; i < 160; i++) {
        bits[i] ^= 1;
        g_assert_null (dp_envelope_open (key, bits, 20));
        bits[i] ^= 1;
    }
}

static void
test_secrecy (void)
{
    static const guint8 zeros[1000];
    g_autoptr (DpKey) key = dp_key_new_default ();
    g_autoptr (GBytes) one = g_bytes_new (zeros, 1000);
    g_autoptr (GBytes) two = g_bytes_new (zeros, 999);
    g_autofree guint8 *a = dp_envelope_seal (key, one, 1024);
    g_autofree guint8 *b = dp_envelope_seal (key, two, 1024);
    double ones = 0, changed = 0;
    for (int i = 0; i < 8192; i++) {
        ones += a[i];
        changed += a[i] != b[i];
    }
    /* Four standard deviations of a fair coin. */
    g_assert_cmpfloat_with_epsilon (ones, 4096, 181);
    g_assert_cmpfloat_with_epsilon (changed, 4096, 181);
}

static void
test_classes (void)
{
    for (guint i = 1; i < 1U << DP_SIZE_CLASS_BITS; i++) {
        gsize size = dp_size_of_class (i), below = dp_size_of_class (i - 1);
        g_assert_cmpuint (size - below, <=, MAX (size / 32, 1));
        g_assert_cmpuint (dp_class_of_size (size), ==, i);
        g_assert_cmpuint (dp_class_of_size (below + 1), ==, i);
    }
    g_assert_cmpuint (dp_class_of_size (DP_MAX_MESSAGE_BYTES + DP_ENVELOPE_OVERHEAD), <, 512);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/envelope/round-trip", test_round_trip);
    g_test_add_func ("/envelope/forgery", test_forgery);
    g_test_add_func ("/envelope/secrecy", test_secrecy);
    g_test_add_func ("/envelope/classes", test_classes);
    return g_test_run ();
}
