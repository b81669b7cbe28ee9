# add_stage(<folder> [USES <public targets>] [HIDES <private targets>])
# Makes the static library f2m_<folder> from the folder's sources.
function(add_stage folder)
  cmake_parse_arguments(ARG "" "" "USES;HIDES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(f2m_${folder} STATIC ${sources})
  target_include_directories(f2m_${folder} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(f2m_${folder} PUBLIC ${ARG_USES} PRIVATE ${ARG_HIDES})
endfunction()

# embed_files(<target> <header> <function> <files>...)
# Defines `std::span<const EmbeddedFile> f2m::<function>()`, which <header> declares.
function(embed_files target header function)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DHEADER=${header} -DFUNCTION=${function} "-DFILES=${ARGN}" -P
            ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS ${ARGN} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()

# optimise_for_size(<targets>...)
# For code that needs no speed, which then compiles faster and takes less memory.
function(optimise_for_size)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Os>)
  endforeach()
endfunction()
