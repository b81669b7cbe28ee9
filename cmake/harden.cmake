# What Debian asks of a program that reads from a network. A sanitizer has its own, stricter checks.
if(NOT FIELD2MQTT_SANITIZE)
  add_compile_options(-fstack-protector-strong -fPIE)
  add_link_options(-pie -Wl,-z,relro,-z,now)
  # It needs the optimiser, and some compilers define it by themselves.
  add_compile_options("$<$<NOT:$<CONFIG:Debug>>:-U_FORTIFY_SOURCE;-D_FORTIFY_SOURCE=2>")
endif()
