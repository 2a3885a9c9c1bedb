// Turns a C++ class into the function table of a kernel or a method.
//
// The class has a member of the same name for each function that it offers, with spans in place of
// counts and pointers, and throws Error when it fails. What the C table lets a plugin leave out,
// the class may leave out too. A kernel needs `describe` and `tensor`, and nothing more.
#pragma once

#include <memory>

#include "plugins/support/host.hpp"

namespace ddforce::plugin {

template <class T>
std::span<T> rows(T* data, Index count) {
  return {data, static_cast<std::size_t>(count)};
}

/// An array of the ABI, such as [count][3], as the rows that it holds.
template <class Row, class Real>
std::span<Row> rows_of(Real* data, Index count) {
  return rows(reinterpret_cast<Row*>(data), count);
}

/// What the ABI's `void*` points to.
template <class Object>
struct Instance {
  const ddf_host* host;
  Object object;

  template <class... Arguments>
  static ddf_status create(const ddf_host* host, void** self, const Arguments&... arguments) {
    return guard(host, [&] { *self = new Instance{host, Object(Host(host), arguments...)}; });
  }
  static void destroy(void* self) { delete static_cast<Instance*>(self); }

  template <class Work>
  static ddf_status call(void* self, const Work& work) {
    auto& instance = *static_cast<Instance*>(self);
    return guard(instance.host, [&] { work(instance.object); });
  }
  template <class Work>
  static ddf_status call(const void* self, const Work& work) {
    const auto& instance = *static_cast<const Instance*>(self);
    return guard(instance.host, [&] { work(instance.object); });
  }
};

template <class Kernel>
constexpr void add_near_field(ddf_kernel& table) {
  using Self = Instance<Kernel>;
  if constexpr (requires { &Kernel::point_stress; }) {
    table.point_stress = [](const void* self, const ddf_columns* items) {
      return Self::call(self, [&](const Kernel& kernel) { kernel.point_stress(*items); });
    };
  }
  if constexpr (requires { &Kernel::segment_stress; }) {
    table.segment_stress = [](const void* self, const ddf_columns* items) {
      return Self::call(self, [&](const Kernel& kernel) { kernel.segment_stress(*items); });
    };
  }
  if constexpr (requires { &Kernel::sum_points; }) {
    table.pack_points = [](const void* self, Index count, const ddf_point* points, void* packed) {
      return Self::call(
          self, [&](const Kernel& kernel) { kernel.pack_points(rows(points, count), packed); });
    };
    table.sum_points = [](const void* self, const void* split, const void* packed,
                          Index source_count, const Index* sources, Index count,
                          const double* targets, double* field) {
      return Self::call(self, [&](const Kernel& kernel) {
        kernel.sum_points(split, packed, rows(sources, source_count),
                          rows_of<const Vec3>(targets, count), field);
      });
    };
  }
}

template <class Kernel>
constexpr void add_pairs(ddf_kernel& table) {
  using Self = Instance<Kernel>;
  if constexpr (requires { &Kernel::sum_pairs; }) {
    table.sum_pairs = [](const void* self, const void* split, Index first_points,
                         Index second_points, Index count, const ddf_pair* pairs) {
      return Self::call(self, [&](const Kernel& kernel) {
        kernel.sum_pairs(split, {first_points, second_points}, rows(pairs, count));
      });
    };
  }
  if constexpr (requires { &Kernel::integrate_pairs; }) {
    table.integrate_pairs = [](const void* self, Index count, const ddf_pair* pairs,
                               std::uint8_t* is_done) {
      return Self::call(
          self, [&](const Kernel& kernel) { kernel.integrate_pairs(rows(pairs, count), is_done); });
    };
  }
}

template <class Kernel>
constexpr void add_split(ddf_kernel& table) {
  using Self = Instance<Kernel>;
  using Split = typename Kernel::Split;
  table.create_split = [](const void* self, double cutoff, void** split) {
    return Self::call(
        self, [&](const Kernel& kernel) { *split = new Split(kernel.create_split(cutoff)); });
  };
  table.destroy_split = [](void* split) { delete static_cast<Split*>(split); };
  table.long_range = [](const void* self, const void* split, const ddf_modes* modes) {
    return Self::call(self, [&](const Kernel& kernel) {
      kernel.long_range(*static_cast<const Split*>(split), *modes);
    });
  };
}

/// For a class made from (Host, double tolerance). One that splits has a type Split. One that gives
/// more than the stress lists pointers to its other fields in kFields, and is made from
/// (Host, double tolerance, const ddf_field&).
template <class Kernel>
constexpr ddf_kernel kernel_table() {
  using Self = Instance<Kernel>;
  ddf_kernel table{};
  table.size = sizeof(table);
  table.create = [](const ddf_host* host, double tolerance, void** self,
                    ddf_kernel_traits* traits) {
    ddf_status status = DDF_OK;
    if constexpr (requires { Kernel::kFields; }) {
      status = Self::create(host, self, tolerance, *traits->field);
    } else {
      status = Self::create(host, self, tolerance);
    }
    if (status == DDF_OK) static_cast<Self*>(*self)->object.describe(*traits);
    return status;
  };
  table.destroy = Self::destroy;
  table.tensor = [](const void* self, Index count, const double* separations, double* tensors) {
    return Self::call(self, [&](const Kernel& kernel) {
      kernel.tensor(rows_of<const Vec3>(separations, count), tensors);
    });
  };
  add_near_field<Kernel>(table);
  add_pairs<Kernel>(table);
  if constexpr (requires { &Kernel::core_force; }) {
    table.core_force = [](const void* self, Index count, const double* lines, const double* burgers,
                          double* forces) {
      return Self::call(self, [&](const Kernel& kernel) {
        for (Index i = 0; i < 3 * count; i += 3) {
          kernel.core_force(Vec3::from(lines + i), Vec3::from(burgers + i)).store(forces + i);
        }
      });
    };
  }
  if constexpr (requires { typename Kernel::Split; }) add_split<Kernel>(table);
  if constexpr (requires { Kernel::kFields; }) {
    table.field_count = std::ssize(Kernel::kFields);
    table.fields = Kernel::kFields.data();
    table.create_field = table.create;
  }
  if constexpr (requires { &Kernel::uniform_field; }) {
    table.uniform_field = [](const void* self, const double* stress, double* values) {
      return Self::call(
          self, [&](const Kernel& kernel) { kernel.uniform_field(Stress::from(stress), values); });
    };
  }
  if constexpr (requires { &Kernel::plane_waves; }) {
    table.plane_waves = [](const void* self, Index count, const double* directions, double* waves) {
      return Self::call(self, [&](const Kernel& kernel) {
        kernel.plane_waves(std::span(reinterpret_cast<const Vec3*>(directions), count), waves);
      });
    };
  }
  return table;
}

template <class Method>
constexpr void add_tree_passes(ddf_method& table) {
  using Self = Instance<Method>;
  table.points_to_multipoles = [](void* self, Index count, const ddf_leaf* leaves,
                                  const double* places, const ddf_point* points, void* multipoles) {
    return Self::call(self, [&](Method& method) {
      method.points_to_multipoles(rows(leaves, count), reinterpret_cast<const Vec3*>(places),
                                  points, multipoles);
    });
  };
  table.multipoles_to_parents = [](void* self, Index count, const ddf_link* links, void* pool) {
    return Self::call(
        self, [&](Method& method) { method.multipoles_to_parents(rows(links, count), pool); });
  };
  table.multipoles_to_locals = [](void* self, const ddf_translations* level, const void* multipoles,
                                  void* locals) {
    return Self::call(
        self, [&](Method& method) { method.multipoles_to_locals(*level, multipoles, locals); });
  };
  table.locals_to_children = [](void* self, Index count, const ddf_link* links, void* pool) {
    return Self::call(self,
                      [&](Method& method) { method.locals_to_children(rows(links, count), pool); });
  };
  table.locals_to_stress = [](void* self, Index count, const ddf_leaf* leaves, const double* places,
                              const void* locals, double* field) {
    return Self::call(self, [&](Method& method) {
      method.locals_to_stress(rows(leaves, count), reinterpret_cast<const Vec3*>(places), locals,
                              field);
    });
  };
}

/// For a class made from (Host, const ddf_kernel_instance&). One that sums more than the stress has
/// a constant kAnyField, and a mesh that takes open axes has their number in kOpenAxes.
template <class Method, int Family>
constexpr ddf_method method_table(int needs = 0) {
  using Self = Instance<Method>;
  ddf_method table{};
  table.size = sizeof(table);
  table.family = Family;
  table.needs = needs;
  if constexpr (requires { Method::kAnyField; }) table.any_field = 1;
  if constexpr (requires { Method::kOpenAxes; }) table.open_axes = Method::kOpenAxes;
  table.create = [](const ddf_host* host, const ddf_kernel_instance* kernel, void** self) {
    return Self::create(host, self, *kernel);
  };
  table.destroy = Self::destroy;
  if constexpr (Family == DDF_FAMILY_SELECTOR) {
    table.choose = [](void* self, const ddf_problem* problem, Index count,
                      const ddf_candidate* candidates, Index* chosen) {
      return Self::call(self, [&](Method& method) {
        *chosen = method.choose(*problem, rows(candidates, count));
      });
    };
  } else {
    table.plan = [](void* self, const ddf_problem* problem, ddf_plan* plan) {
      return Self::call(self, [&](Method& method) { method.plan(*problem, *plan); });
    };
  }
  if constexpr (Family == DDF_FAMILY_TREE || Family == DDF_FAMILY_MESH) {
    table.prepare = [](void* self, const ddf_setup* setup) {
      return Self::call(self, [&](Method& method) { method.prepare(*setup); });
    };
  }
  if constexpr (Family == DDF_FAMILY_TREE) add_tree_passes<Method>(table);
  if constexpr (Family == DDF_FAMILY_MESH) {
    table.mesh_moments = [](void* self, const ddf_segments* sources, const ddf_segments* targets,
                            double* moments, double* cost) {
      return Self::call(
          self, [&](Method& method) { *cost = method.mesh_moments(*sources, *targets, moments); });
    };
  }
  return table;
}

/// The table that ddf_plugin_entry returns.
template <class Functions>
constexpr ddf_plugin plugin_table(const char* name, const char* description,
                                  const Functions& functions,
                                  std::span<const ddf_option> options = {}) {
  ddf_plugin table{DDF_PLUGIN_ABI_VERSION, sizeof(table),  name,    description,
                   std::ssize(options),    options.data(), nullptr, nullptr};
  if constexpr (std::is_same_v<Functions, ddf_kernel>) {
    table.kernel = &functions;
  } else {
    table.method = &functions;
  }
  return table;
}

}  // namespace ddforce::plugin
