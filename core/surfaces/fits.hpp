#pragma once
#include <cstdlib>
namespace ddforce::surfaces {
inline double knob(const char* name, double usual) { const char* v = std::getenv(name); return v ? std::atof(v) : usual; }
inline const double kShare = knob("S_SHARE", 1);
inline const double kBetaA = knob("S_BA", 1), kBetaB = knob("S_BB", 0);
inline const double kFlat = knob("S_FLAT", 0.25);
inline const double kDepthShare = knob("S_DEPTH", 0.3);
inline const double kBasisShare = knob("S_BASIS", 0.3);
inline const double kBasisGrowth = knob("S_GROW", 0.2);
inline const double kSeriesShare = knob("S_SERIES", 0.1);
inline const double kGaussShare = knob("S_GAUSS", 1);
inline const double kPhaseShare = knob("S_PHASE", 0.8);
inline const double kCoreShare = knob("S_CORE", 1);
inline const double kTop = knob("S_TOP", 1.5);
inline const double kThin = knob("S_THIN", 2);
inline const double kFloat = knob("S_FLOAT", 1e-5);
}
