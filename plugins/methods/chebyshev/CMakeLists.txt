ddforce_add_plugin(chebyshev
  SOURCES chebyshev.cpp common_basis.cpp compression.cpp interaction.cpp low_rank.cpp symmetry.cpp
          table.cpp translator.cpp
  LIBRARIES ddforce_interpolation Eigen3::Eigen)
