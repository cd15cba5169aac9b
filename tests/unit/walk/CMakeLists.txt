inkrail_tests(DEPENDS firmware_server sim_store)
# See virtual_system.h.
target_link_options(walk_test_helpers INTERFACE
  "LINKER:--wrap=storage_write,--wrap=uv_queue_work,--wrap=uv_available_parallelism,--wrap=getrandom"
  "LINKER:--wrap=clock_has_time_server")
target_link_libraries(walk_release_1_test PRIVATE chip_test_helpers)

target_link_options(walk_access_points_test PRIVATE "LINKER:--wrap=storage_read_now")

# planted_fault(NAME FILE RIGHT WRONG): a test that passes if the walk notices the text RIGHT in a file of
# server/ being replaced by WRONG. The changed file is linked ahead of the library, and so takes its place.
function(planted_fault name file right wrong)
  set(original ${PROJECT_SOURCE_DIR}/server/${file})
  set(changed ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  add_custom_command(OUTPUT ${changed}
    COMMAND ${CMAKE_COMMAND} -DINPUT=${original} -DOUTPUT=${changed} -DRIGHT=${right} -DWRONG=${wrong}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/plant_fault.cmake
    DEPENDS ${original} plant_fault.cmake VERBATIM)
  add_executable(walk_catches_${name} delivery_test.c ${changed})
  target_link_libraries(walk_catches_${name} PRIVATE walk_test_helpers)
  set_source_files_properties(${changed} PROPERTIES COMPILE_OPTIONS -w)
  add_test(NAME walk_catches_${name} COMMAND walk_catches_${name})
  set_tests_properties(walk_catches_${name} PROPERTIES PASS_REGULAR_EXPRESSION "promise broken" TIMEOUT 3000)
endfunction()

# `shown` for whatever generation the tag names.
planted_fault(any_generation delivery/reconcile.c
  "picture_is(tag_current_picture(tag), &tag->plan.hash) &&" "tag->contact.status.generation != 0 &&")
# `shown` for an equal picture, although a later generation may still arrive.
planted_fault(later_generation delivery/radio/commands.c "remote->session.sent" "0")
# `shown` for a picture that the tag holds but has not drawn.
planted_fault(not_drawn delivery/radio/sessions.c
  "contact->status = status" "status.flags = (status.flags | AIR_DRAWN) & ~AIR_REFRESH_DUE, contact->status = status")
# A withdrawal is `done` while the tag still counts down to the withdrawn price.
planted_fault(staged_price delivery/reconcile.c "!holds_wrong_switch(tag)" "true")
# A withdrawn rise is `done`, and a withdrawn cut is not.
planted_fault(rise_done catalog/scheduled_updates.c "is_rise || is_above(entry, book) ||" "")
planted_fault(cut_withdrawn catalog/scheduled_updates.c "is_rise || is_above(entry, book) ||" "true ||")
# The record has a picture that is not drawn yet, or keeps one up although the tag may have switched.
planted_fault(undrawn_record delivery/confirmation.c "if (!(status->flags & AIR_DRAWN))" "if (false)")
planted_fault(long_record storage/label_history.c "until = min(until, ?2)" "until = ?2")
