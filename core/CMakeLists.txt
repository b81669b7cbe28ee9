add_stage(model USES fmt::fmt)
add_stage(system USES f2m_model Threads::Threads HIDES spdlog::spdlog)
add_stage(framing USES f2m_model)
