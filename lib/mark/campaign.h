/* Trials of marks on one host against one attack list. Each teaches the layouts for the next. */
#pragma once

#include "mark/proof.h"

typedef struct DpCampaign DpCampaign;

/* @host must outlive it. */
DpCampaign *dp_campaign_new (const DpHost *host, const char *list, GError **error);
void dp_campaign_free (DpCampaign *campaign);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DpCampaign, dp_campaign_free)

/* The union of the chains' DpHarm. */
guint dp_campaign_harm (const DpCampaign *campaign);

/* A proven mark. NULL, with no error, if there is none. */
DpProof *dp_campaign_mark (DpCampaign *campaign, GBytes *message, GError **error);

/* A size below @too_large that was proven with some margin to spare, or 0. */
gboolean dp_campaign_capacity (DpCampaign *campaign, gsize too_large, gsize *bytes, GError **error);
