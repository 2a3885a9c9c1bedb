ddforce_add_plugin(auto SOURCES auto.cpp)
