add_stage(sim USES f2m_system f2m_framing HIDES nlohmann_json::nlohmann_json)

add_executable(field2mqtt main.cpp simulate.cpp)
target_link_libraries(field2mqtt PRIVATE f2m_sim CLI11::CLI11)
target_compile_definitions(field2mqtt PRIVATE FIELD2MQTT_VERSION="${PROJECT_VERSION}")
