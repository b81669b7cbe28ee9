include(GNUInstallDirs)

install(TARGETS field2mqtt)
# systemd looks in lib/, whatever the libraries' folder is called.
install(FILES systemd/field2mqtt.service DESTINATION lib/systemd/system)
install(FILES systemd/field2mqtt.sysusers DESTINATION lib/sysusers.d RENAME field2mqtt.conf)
install(FILES packaging/field2mqtt.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
# Nothing goes to /etc, where it would overwrite a site's config.
install(DIRECTORY config/ DESTINATION ${CMAKE_INSTALL_DATADIR}/field2mqtt)
install(FILES systemd/can-restart.conf DESTINATION ${CMAKE_INSTALL_DATADIR}/field2mqtt)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
# The pages link to profiles and examples as they lie in the checkout.
file(RELATIVE_PATH from_docs_to_data ${CMAKE_INSTALL_FULL_DOCDIR} ${CMAKE_INSTALL_FULL_DATADIR}/field2mqtt)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/links)
file(CREATE_LINK ${from_docs_to_data} ${PROJECT_BINARY_DIR}/links/config SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/links/config TYPE DOC)
