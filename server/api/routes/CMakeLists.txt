inkrail_module(api_routes DEPENDS api_plumbing attention auth backup catalog chain delivery encode export firmware_server
                                  import render storage tags templates webhooks web_bundle)

get_filename_component(descriptions ../openapi ABSOLUTE)
file(GLOB fragments CONFIGURE_DEPENDS ${descriptions}/*.json)
inkrail_embed(api_routes openapi_fragments ${descriptions} ${fragments})
