// A live method plugin, for one kernel. Its failures come out as exceptions.
#pragma once

#include "core/plugins/kernel.hpp"

namespace ddforce {

class Method {
 public:
  /// Throws DDF_UNSUPPORTED if the method cannot work with this kernel.
  Method(Services& services, const Plugin& plugin, const Kernel& kernel);

  const Plugin& plugin() const { return plugin_; }
  const std::string& name() const { return plugin_.name; }
  int family() const { return plugin_.method.family; }

  /// The method's plan, checked for sense. Only a tree method's has a finite min_size, and only a
  /// mesh method's has a cutoff.
  ddf_plan plan(const ddf_problem& problem) const;

  /// Calls one of its functions, such as &ddf_method::prepare. Returns the seconds that it took.
  template <class Function, class... Arguments>
  double call(Function ddf_method::*function, Arguments... arguments) const {
    return seconds_of(
        [&] { services_.check((plugin_.method.*function)(self_.get(), arguments...), plugin_); });
  }

 private:
  Services& services_;
  const Plugin& plugin_;
  std::unique_ptr<void, void (*)(void*)> self_;
};

}  // namespace ddforce
