# pack.py has pip build this project in place of ddforce. It compiles nothing, and installs what
# cmake/Wheel.cmake lists from the finished build in DDFORCE_BUILD.

cmake_minimum_required(VERSION 3.22)
project(ddforce_wheel LANGUAGES NONE)

install(SCRIPT ${DDFORCE_BUILD}/cmake_install.cmake COMPONENT python)
# pack.py makes this module the entry point `ddforce`.
install(FILES ../../capi/python/launch_command.py DESTINATION ${SKBUILD_PLATLIB_DIR}
        RENAME _ddforce_command.py COMPONENT python)
