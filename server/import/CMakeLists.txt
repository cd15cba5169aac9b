inkrail_module(import DEPENDS base catalog crypto storage lib::icu lib::uchardet lib::zip lib::expat lib::math lib::uv)
