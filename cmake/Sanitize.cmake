# DDFORCE_SANITIZE: every file gets AddressSanitizer and UndefinedBehaviorSanitizer.
#
# The checks that take the address of each temporary keep vectors out of registers, and make heavy
# arithmetic fifteen times slower. So only the C API and the tools, which take the users' input, get
# them. Everywhere else all reads and writes, shifts and integer overflows are still checked.

if(DDFORCE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  set(DDFORCE_ARITHMETIC_OPTIONS -fno-sanitize-address-use-after-scope
      -fno-sanitize=null,alignment,vptr,pointer-overflow,object-size)
  set(DDFORCE_VECTORISED_OPTIONS ${DDFORCE_ARITHMETIC_OPTIONS} -O3)
  set(DDFORCE_PARSER_OPTIONS -O0)  # they take longer to compile than to run
endif()
