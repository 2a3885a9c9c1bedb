// A live method plugin.
#pragma once

#include "core/plugins/kernel.hpp"

namespace ddforce {

class Method {
 public:
  /// Throws DDF_UNSUPPORTED if the method cannot work with this kernel.
  Method(Services& services, const Plugin& plugin, const Kernel& kernel);

  const std::string& name() const { return plugin_.name; }
  int family() const { return plugin_.method.family; }

  /// The method's plan, checked for sense.
  ddf_plan plan(const ddf_problem& problem) const;

  /// Calls one of its functions, such as &ddf_method::prepare.
  template <class Function, class... Arguments>
  void call(Function ddf_method::*function, Arguments... arguments) const {
    services_.check((plugin_.method.*function)(self_.get(), arguments...), plugin_);
  }

 private:
  Services& services_;
  const Plugin& plugin_;
  std::unique_ptr<void, void (*)(void*)> self_;
};

}  // namespace ddforce
