# pack.py has pip build this project in place of ddforce. It compiles nothing, and installs what
# cmake/Wheel.cmake lists from the finished build in DDFORCE_BUILD.

cmake_minimum_required(VERSION 3.22)
project(ddforce_wheel LANGUAGES NONE)

install(SCRIPT ${DDFORCE_BUILD}/cmake_install.cmake COMPONENT python)
install(PROGRAMS ../../capi/python/launch_command.py DESTINATION ${SKBUILD_SCRIPTS_DIR}
        RENAME ddforce COMPONENT python)
