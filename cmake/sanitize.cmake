if(FIELD2MQTT_SANITIZE)
  add_compile_options(-fsanitize=${FIELD2MQTT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${FIELD2MQTT_SANITIZE})
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND FIELD2MQTT_SANITIZE MATCHES "address")
    # As a shared library beside ASan, GCC's UBSan ignores log_path.
    add_link_options(-static-libasan -static-libubsan)
  endif()
endif()

if(FIELD2MQTT_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link -O1)
endif()
