#include "names/hosting.h"

#include "names/host.h"

/* Each name has a space on both sides. */
static const char shared_hosts[] =
    " amazonaws.com app.box.com atlassian.net auth0.com awsapps.com b2clogin.com bamboohr.com"
    " box.com coupahost.com custhelp.com dynamics.com egnyte.com force.com freshdesk.com"
    " freshservice.com godaddysites.com helpscoutdocs.com hs-sites.com icims.com jamfcloud.com"
    " kayako.com lightning.force.com list-manage.com medium.com monday.com my.salesforce.com"
    " my.site.com myshopify.com myworkday.com myworkdayjobs.com notion.site okta-emea.com"
    " okta.com oktapreview.com onelogin.com onmicrosoft.com pagerduty.com qualtrics.com"
    " salesforce.com service-now.com sharefile.com sharepoint.com slack.com splunkcloud.com"
    " squarespace.com statuspage.io substack.com taleo.net tumblr.com typeform.com webex.com"
    " weebly.com windows.net wordpress.com workable.com zendesk.com zohodesk.com zoom.us ";

static bool is_shared_host(const struct suffix_list *suffixes, const char *name)
{
    for (const char *at = shared_hosts; (at = strstr(at + 1, name));)
        if (at[-1] == ' ' && at[strlen(name)] == ' ')
            return true;
    return suffix_is_private(suffixes, name);
}

enum hosting hosting_of(const struct suffix_list *suffixes, const char *name)
{
    if (!suffix_registrable(suffixes, name) || is_shared_host(suffixes, name))
        return HOSTING_SHARED;
    for (const char *above = host_parent(name); host_parent(above); above = host_parent(above))
        if (is_shared_host(suffixes, above))
            return span_is(span_make(name, (size_t)(above - name)), "www.") ? HOSTING_SHARED
                                                                            : HOSTING_TENANT;
    return HOSTING_NONE;
}
