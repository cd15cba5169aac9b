# inkrail_registry(TARGET SYMBOL SUFFIX HEADER TYPE BRACKETS): defines `const TYPE *const SYMBOL[]`, ending with
# NULL, with a pointer to the constant NAME_SUFFIX of each file NAME_SUFFIX.c in the current folder.
# BRACKETS is [] when those constants are arrays.
function(inkrail_registry target symbol suffix header type brackets)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *_${suffix}.c)
  set(declarations "")
  set(pointers "")
  foreach(file ${files})
    get_filename_component(name ${file} NAME_WE)
    string(APPEND declarations "extern const ${type} ${name}${brackets};\n")
    string(APPEND pointers "    (const ${type} *)&${name},\n")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c)
  file(GENERATE OUTPUT ${source} CONTENT
    "#include \"${header}\"\n${declarations}const ${type} *const ${symbol}[] = {\n${pointers}    0,\n};\n")
  target_sources(${target} PRIVATE ${source})
endfunction()
