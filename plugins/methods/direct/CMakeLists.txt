ddforce_add_plugin(direct SOURCES direct.cpp)
