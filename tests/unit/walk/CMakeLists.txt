inkrail_tests(DEPENDS firmware_server sim_store)
# See virtual_system.h.
target_link_options(walk_test_helpers INTERFACE
  "LINKER:--wrap=storage_write,--wrap=uv_queue_work,--wrap=uv_available_parallelism,--wrap=getrandom")
