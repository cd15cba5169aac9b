inkrail_tests(DEPENDS delivery)

inkrail_test(delivery_layers ${CMAKE_CURRENT_SOURCE_DIR}/layers.sh $<TARGET_FILE:delivery>)
set_property(TEST delivery_layers APPEND PROPERTY LABELS unit)
