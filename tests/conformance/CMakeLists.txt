# ddforce_add_conformance(<name> <arguments>) registers a run of ddforce-conformance.
function(ddforce_add_conformance name)
  add_test(NAME conformance_${name} COMMAND ddforce_conformance ${ARGN})
  set_tests_properties(conformance_${name} PROPERTIES
    ENVIRONMENT "${DDFORCE_TEST_ENVIRONMENT}" TIMEOUT 3600 LABELS conformance)
endfunction()

# A sweep is shortened to what the plugin can serve in seconds. An emulator is many times slower,
# so there it has one loose tolerance, and a tight one for the code in double precision.
if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(sweep --tol 3e-2,1e-6)
  set(sweep_chebyshev --tol 3e-2)
  set(sweep_anisotropic --tol 3e-2)
else()
  set(sweep "")
  set(sweep_chebyshev --tol 3e-2,1e-3)
  set(sweep_anisotropic --tol 1e-3,1e-2,1e-4)
endif()

# Every method in plugins/methods, a new one too.
file(GLOB methods CONFIGURE_DEPENDS LIST_DIRECTORIES ON ${PROJECT_SOURCE_DIR}/plugins/methods/*)
foreach(folder IN LISTS methods)
  cmake_path(GET folder FILENAME method)
  if(NOT DEFINED sweep_${method})
    set(sweep_${method} ${sweep})
  endif()
  ddforce_add_conformance(${method} ${method} ${sweep_${method}})
endforeach()

ddforce_add_conformance(isotropic isotropic)
ddforce_add_conformance(anisotropic anisotropic --set stiffness=168.4e9,121.4e9,75.4e9
                        --set miller=1,1,0,-1,1,1,1,-1,2 ${sweep_anisotropic})

# The suite must catch a method whose far field is missing.
ddforce_add_conformance(catches_a_flaw $<TARGET_FILE:flawed_at_run_time> --tol 1e-2)
set_tests_properties(conformance_catches_a_flaw PROPERTIES LABELS ""
  PASS_REGULAR_EXPRESSION "FAIL  open: forces.*flawed: [0-9]+ passed, [1-9][0-9]* failed")

# It must also catch plugins that refuse or misstate what they claim, and say what it left out.
foreach(kind method kernel)
  add_library(pretending_${kind} MODULE pretending_${kind}.c)
  target_link_libraries(pretending_${kind} PRIVATE ddforce_settings ${CMAKE_DL_LIBS})
  set_target_properties(pretending_${kind} PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
target_compile_definitions(pretending_kernel PRIVATE
  ISOTROPIC_PLUGIN="$<TARGET_FILE:ddforce_plugin_isotropic>")

# ddforce_expect_verdict(<name> <exit status> <pattern of the output> <arguments>)
function(ddforce_expect_verdict name status pattern)
  add_test(NAME conformance_${name}
           COMMAND sh -c [["$@"; echo "exit $?"]] sh $<TARGET_FILE:ddforce_conformance> ${ARGN})
  set_tests_properties(conformance_${name} PROPERTIES ENVIRONMENT "${DDFORCE_TEST_ENVIRONMENT}"
    TIMEOUT 600 PASS_REGULAR_EXPRESSION "${pattern}.*\nexit ${status}\n")
endfunction()

set(refusing $<TARGET_FILE:pretending_method> --set)
ddforce_expect_verdict(catches_refused_boxes 1 "FAIL  slab: forces at tol [^ ]+ +refused"
                       ${refusing} refuse=periods --tol 0.1)
ddforce_expect_verdict(catches_refused_crystals 1 "FAIL  open copper: forces"
                       ${refusing} refuse=crystals --tol 0.1)
ddforce_expect_verdict(catches_refused_threads 1 "FAIL  three threads"
                       ${refusing} refuse=threads --tol 0.1)
ddforce_expect_verdict(catches_a_refused_tolerance 1 "FAIL  open: forces.*begin --tol with"
                       ${refusing} refuse=accuracy --tol 5e-3,0.1)
ddforce_expect_verdict(lists_what_it_skips 0 "Not checked:\n  open sweep: forces at tol 0.001\n"
                       ${refusing} refuse=accuracy --tol 0.1,1e-3)
ddforce_expect_verdict(catches_false_claims_of_a_kernel 1
                       "FAIL  the core force.*FAIL  the split.*FAIL  a free face.*FAIL  it is Cai's kernel"
                       $<TARGET_FILE:pretending_kernel> --tol 1e-3,1e-2)
