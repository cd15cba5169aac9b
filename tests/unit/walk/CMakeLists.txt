inkrail_tests(DEPENDS attention firmware_server sim_store)
# See virtual_system.h and glass.h.
target_link_options(walk_test_helpers INTERFACE
  "LINKER:--wrap=storage_write,--wrap=uv_queue_work,--wrap=uv_available_parallelism,--wrap=getrandom"
  "LINKER:--wrap=clock_has_time_server,--wrap=storage_read,--wrap=label_draw")
target_link_libraries(walk_release_1_test PRIVATE chip_test_helpers)

target_link_options(walk_access_points_test PRIVATE "LINKER:--wrap=storage_read_now")

# planted_fault(NAME FILE RIGHT WRONG [PART]): a test that passes if the walk notices the text RIGHT in a file of
# server/ being replaced by WRONG. The changed file is linked ahead of the library, and so takes its place.
# PART names the test of delivery_test.c that must notice, if that is not the first.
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
  set(part shown_and_done_are_true_of_the_glass)
  if(ARGC GREATER 4)
    set(part ${ARGV4})
  endif()
  add_test(NAME walk_catches_${name} COMMAND walk_catches_${name} ${part})
  set_tests_properties(walk_catches_${name} PROPERTIES PASS_REGULAR_EXPRESSION "promise broken" TIMEOUT 3000)
  if(ARGC GREATER 4) # Its usual run is too short to be sure of a fault, and a full one stops at the first.
    set_tests_properties(walk_catches_${name} PROPERTIES ENVIRONMENT INKRAIL_FULL=1)
  endif()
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

set(list_part a_wrong_glass_is_on_the_work_list)
# A tag that is too cold to refresh is not listed.
planted_fault(unlisted_cold attention/tag_items.c
  "if (!needs_attention(" "if (kind == ATTENTION_HELD || !needs_attention(" ${list_part})
# The list has the wanted price in place of the one on the glass.
planted_fault(wrong_shows attention/tag_items.c
  "item->shows = shelf.glass.price" "item->shows = shelf.wanted" ${list_part})
# A tag stays on the list after it is right.
planted_fault(stale_item delivery/views.c "!reason_is_doubt(reason) && !tag->plan.omits_price" "false" ${list_part})
# After a restore, tags are given the backup's prices.
planted_fault(restored_price delivery/planner.c "if (is_ahead(&planning))" "if (false)" ${list_part})
# A deleted tag is forgotten with its price up.
planted_fault(forgotten_price storage/tags.c "!at_once && needs_clearing(db, &tag)" "false" ${list_part})
# After a restore, updates are numbered on from the backup's last.
planted_fault(reused_id storage/update_ids.c "first_id_of_run(db, last, now)" "last + 1" ${list_part})
