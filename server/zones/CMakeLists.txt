inkrail_module(zones DEPENDS base lib::icu Threads::Threads)
