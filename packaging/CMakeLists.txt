# `cmake --install`, and the Debian package: `cpack --config build/CPackConfig.cmake -B build`.
find_program(GZIP gzip REQUIRED)

set(manual ${CMAKE_CURRENT_BINARY_DIR}/inkrail.1.gz)
add_custom_command(OUTPUT ${manual}
  COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/man-page.sh $<TARGET_FILE:inkrail> ${manual}
  DEPENDS inkrail man-page.sh
  VERBATIM)
add_custom_target(man_page ALL DEPENDS ${manual})

set(changelog ${CMAKE_CURRENT_BINARY_DIR}/changelog)
add_custom_command(OUTPUT ${changelog}.gz
  COMMAND ${CMAKE_COMMAND} -E copy ${CMAKE_CURRENT_SOURCE_DIR}/changelog ${changelog}
  COMMAND ${GZIP} --best --force --no-name ${changelog}
  DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/changelog
  VERBATIM)
add_custom_target(package_changelog ALL DEPENDS ${changelog}.gz)

# The installed manual has docs/ and the files that it links to in one folder, so its links are rewritten.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
list(APPEND pages ${PROJECT_SOURCE_DIR}/CONTRIBUTING.md ${PROJECT_SOURCE_DIR}/SECURITY.md)
list(TRANSFORM pages REPLACE ".*/" ${CMAKE_CURRENT_BINARY_DIR}/ OUTPUT_VARIABLE installed_pages)
add_custom_command(OUTPUT ${installed_pages}
  COMMAND ${CMAKE_COMMAND} -E copy ${pages} ${CMAKE_CURRENT_BINARY_DIR}
  COMMAND sed -E -i "s,]\\((docs/|\\.\\./([a-z]+/)?),](,g" ${installed_pages}
  DEPENDS ${pages}
  VERBATIM)
add_custom_target(manual_pages ALL DEPENDS ${installed_pages})

install(TARGETS inkrail inkrail-sim DESTINATION bin)
install(FILES ${manual} DESTINATION share/man/man1)
install(FILES inkrail.service DESTINATION lib/systemd/system)
install(FILES sysusers.conf DESTINATION lib/sysusers.d RENAME inkrail.conf)
install(FILES inkrail.default DESTINATION share/inkrail)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples DESTINATION share/inkrail USE_SOURCE_PERMISSIONS)
install(FILES ${installed_pages} ${PROJECT_SOURCE_DIR}/docker/nats.conf ${PROJECT_SOURCE_DIR}/examples/nginx.conf
              ${PROJECT_SOURCE_DIR}/proto/link.proto
        DESTINATION share/doc/inkrail)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/images DESTINATION share/doc/inkrail)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION share/doc/inkrail RENAME copyright)
install(FILES ${changelog}.gz DESTINATION share/doc/inkrail)
if(INKRAIL_FIRMWARE)
  # A + marks the images for refitted boards, which are left out.
  install(DIRECTORY ${PROJECT_BINARY_DIR}/firmware DESTINATION share/inkrail
          FILES_MATCHING PATTERN *.hex PATTERN *.bin PATTERN *+* EXCLUDE)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
# Debian requires an address and the project has none, so this one is in a domain reserved as invalid.
set(CPACK_PACKAGE_CONTACT "The Inkrail authors <inkrail@packages.invalid>" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Keeps a shop's products and prices, renders a label for each e-paper tag and\n"
    "sends it through radio access points. Has a REST API and a dashboard.")
string(JOIN "" CPACK_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION net)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "ca-certificates, fontconfig, fonts-inter, fonts-noto-core, fonts-noto-cjk, passwd, procps, tzdata")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS curl)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_SOURCE_DIR}/debian/*)
include(CPack)
