# ddforce_add_conformance(<name> <arguments>) registers a run of ddforce-conformance.
function(ddforce_add_conformance name)
  add_test(NAME conformance_${name} COMMAND ddforce_conformance ${ARGN})
  set_tests_properties(conformance_${name} PROPERTIES
    ENVIRONMENT "${DDFORCE_TEST_ENVIRONMENT}" TIMEOUT 600)
endfunction()

# Every method in plugins/methods, a new one too. The sweep of each is shortened to what it can
# serve in seconds.
set(sweep_chebyshev --tol 3e-2,1e-3)
file(GLOB methods CONFIGURE_DEPENDS LIST_DIRECTORIES ON ${PROJECT_SOURCE_DIR}/plugins/methods/*)
foreach(folder IN LISTS methods)
  cmake_path(GET folder FILENAME method)
  ddforce_add_conformance(${method} ${method} ${sweep_${method}})
endforeach()

ddforce_add_conformance(isotropic isotropic)
ddforce_add_conformance(anisotropic anisotropic --set stiffness=168.4e9,121.4e9,75.4e9
                        --set miller=1,1,0,-1,1,1,1,-1,2 --tol 1e-3,1e-2,1e-4)

# The suite must catch a method whose far field is missing.
ddforce_add_conformance(catches_a_flaw $<TARGET_FILE:flawed_at_run_time> --tol 1e-2)
set_tests_properties(conformance_catches_a_flaw PROPERTIES
  PASS_REGULAR_EXPRESSION "FAIL  open: forces.*flawed: [0-9]+ passed, [1-9][0-9]* failed")
