// A tree method that interpolates the kernel. A plugin adds its nodes and its translations.
#pragma once

#include <memory>
#include <variant>

#include "plugins/support/interpolation/level_tables.hpp"
#include "plugins/support/interpolation/schedule.hpp"

namespace ddforce::interpolation {

/// One level's translations, as a plugin gets them.
template <class Real>
struct Level {
  const ddf_translations* translations;
  Index offset_count;
  LevelTable table;
  Real scale;  ///< turns what the table gives into the field
  const Expansions<Real>* expansions;
  const Real* multipoles;
  Real* locals;

  /// The multipole that the table is to be applied to. `room` holds two multipoles.
  const Real* multipole(Index slot, Real* room) const {
    const Real* plain = multipoles + slot * expansions->multipole_reals();
    return table.homogeneous ? expansions->spread(plain, room) : plain;
  }
  Real* local(Index slot) const { return locals + slot * expansions->local_reals(); }
};

/// Translator<Real> is made from (Host, const FarKernel&, const AxisBasis&, Setting), and has
///   std::string layout() const;                        for LevelTables
///   void build(const Geometry&, TableSink) const;      makes a table
///   void translate(const Level<Real>&);                applies one
template <const Scheme& kScheme, template <class> class Translator>
class Method {
 public:
  static constexpr bool kAnyField = true;

  Method(plugin::Host host, const ddf_kernel_instance& kernel)
      : host_(host),
        kernel_(std::make_unique<FarKernel>(kernel)),
        tuner_(host, *kernel_, kScheme) {}

  void plan(const ddf_problem& problem, ddf_plan& plan) { tuner_.plan(problem, plan); }

  void prepare(const ddf_setup& setup) {
    const Setting setting = Setting::of(*setup.plan);
    if (setting != setting_) {
      if (setting.real_bytes == sizeof(float)) {
        passes_ = std::make_unique<Passes<float>>(host_, *kernel_, setting);
      } else {
        passes_ = std::make_unique<Passes<double>>(host_, *kernel_, setting);
      }
      setting_ = setting;
    }
    shape_ = Basis::from(setup.problem->shape);
    with_passes([&](auto& passes) { passes.tables.prepare(setup); });
  }

  void points_to_multipoles(std::span<const ddf_leaf> leaves, const Vec3* places,
                            const ddf_point* points, void* multipoles) {
    with_passes([&](auto& passes) {
      passes.expansions.points_to_multipoles(leaves, places, points, multipoles);
    });
  }

  void multipoles_to_parents(std::span<const ddf_link> links, void* multipoles) {
    with_passes([&](auto& passes) { passes.expansions.multipoles_to_parents(links, multipoles); });
  }

  void multipoles_to_locals(const ddf_translations& level, const void* multipoles, void* locals) {
    with_passes([&]<class Real>(Passes<Real>& passes) {
      passes.expansions.set_cell(level.cell_size * shape_);
      passes.translator.translate(
          {&level, passes.tables.offset_count(), passes.tables.at(level.cell_size),
           static_cast<Real>(kernel_->scale(level.cell_size)), &passes.expansions,
           static_cast<const Real*>(multipoles), static_cast<Real*>(locals)});
    });
  }

  void locals_to_children(std::span<const ddf_link> links, void* locals) {
    with_passes([&](auto& passes) { passes.expansions.locals_to_children(links, locals); });
  }

  void locals_to_stress(std::span<const ddf_leaf> leaves, const Vec3* places, const void* locals,
                        double* field) {
    with_passes(
        [&](auto& passes) { passes.expansions.locals_to_stress(leaves, places, locals, field); });
  }

 private:
  /// All that depends on the setting.
  template <class Real>
  struct Passes {
    Expansions<Real> expansions;
    Translator<Real> translator;
    LevelTables tables;

    Passes(plugin::Host host, const FarKernel& kernel, const Setting& setting)
        : expansions(host, kernel, kScheme.basis(setting.order)),
          translator(host, kernel, expansions.basis(), setting),
          tables(host, kernel, setting, translator.layout(),
                 std::bind_front(&Translator<Real>::build, &translator)) {}
  };

  template <class Work>
  void with_passes(const Work& work) {
    if (setting_.order == 0) throw Error(DDF_NOT_READY, kScheme.name, " has not been prepared");
    std::visit([&](auto& passes) { work(*passes); }, passes_);
  }

  plugin::Host host_;
  std::unique_ptr<FarKernel> kernel_;
  InterpolationTuner tuner_;
  Setting setting_;
  Basis shape_;
  std::variant<std::unique_ptr<Passes<float>>, std::unique_ptr<Passes<double>>> passes_;
};

}  // namespace ddforce::interpolation
