#include "core/plugins/services.hpp"

#include "core/base/names.hpp"
#include "core/simd/levels.hpp"

namespace ddforce {

/// The members of ddf_host. None lets an exception into a plugin.
struct HostFunctions {
  /// Carries a plugin's status through the core; its message has been recorded.
  static void check(ddf_status status) {
    if (status != DDF_OK) throw Error(status, "");
  }

  static Services& of(const ddf_host* host) { return *static_cast<Services*>(host->self); }

  template <class Work>
  static ddf_status guard(const ddf_host* host, const Work& work) {
    return catch_errors(work, [host](ddf_status status, const char* message) {
      return fail(host, status, message);
    });
  }

  // The first reason is the cause; later ones only pass it on.
  static ddf_status fail(const ddf_host* host, ddf_status status, const char* message) {
    auto& reason = of(host).failure_;
    const std::lock_guard lock(of(host).failure_mutex_);
    if (reason[0] == 0 && message != nullptr) {
      reason[std::string_view(message).copy(reason.data(), reason.size() - 1)] = 0;
    }
    return status;
  }

  static void log(const ddf_host* host, int32_t level, const char* message) {
    catch_errors([&] { of(host).log.write(level, message); },
                 [](ddf_status status, const char* /*lost*/) { return status; });
  }

  static void progress(const ddf_host* host, const char* task, double fraction) {
    of(host).log.progress(task, fraction);
  }

  static Index option_numbers(const ddf_host* host, const char* name, const double** values) {
    const Value* value = of(host).options.value(name);
    *values = value == nullptr ? nullptr : value->numbers.data();
    return value == nullptr ? 0 : std::ssize(value->numbers);
  }

  static const char* option_text(const ddf_host* host, const char* name) {
    const Value* value = of(host).options.value(name);
    return value == nullptr ? nullptr : value->string.c_str();
  }

  static ddf_status parallel_for(const ddf_host* host, Index count, ddf_task task, void* user) {
    return guard(host, [&] {
      of(host).team.for_each(count,
                             [&](Index item, int thread) { check(task(user, item, thread)); });
    });
  }

  static ddf_status checkpoint(const ddf_host* host) {
    return guard(host, [&] { of(host).team.checkpoint(); });
  }

  static void* allocate(void* sink, Index bytes) {
    auto& contents = *static_cast<TableCache::Bytes*>(sink);
    try {
      contents.reserve(std::max<Index>(bytes, 1));
      contents.assign(bytes, std::byte{0});
      return contents.data();
    } catch (const std::exception&) {
      return nullptr;
    }
  }

  static ddf_status acquire_table(const ddf_host* host, const char* key, ddf_table_builder build,
                                  void* user, ddf_table* table) {
    return guard(host, [&] {
      const TableCache::Table held = of(host).tables.acquire(
          key, [&](TableCache::Bytes& contents) { check(build(user, allocate, &contents)); });
      *table = {held->data(), std::ssize(*held), new TableCache::Table(held)};
    });
  }

  static void release_table(const ddf_host* /*host*/, ddf_table* table) {
    delete static_cast<TableCache::Table*>(table->owner);
    *table = {};
  }

  static ddf_status exchange(const ddf_host* host, const void* send, const Index* send_bytes,
                             void* receive, Index* receive_bytes) {
    return guard(host, [&] {
      Communicator& ranks = of(host).ranks;
      const std::span out(send_bytes, ranks.size());
      if (receive == nullptr) {
        std::ranges::copy(ranks.exchange_counts(out), receive_bytes);
      } else {
        ranks.start_exchange(send, out, receive, std::span(receive_bytes, ranks.size()), 1).wait();
      }
    });
  }
};

Services::Services() {
  host_.size = sizeof(host_);
  host_.self = this;
  host_.fail = HostFunctions::fail;
  host_.log = HostFunctions::log;
  host_.progress = HostFunctions::progress;
  host_.option_numbers = HostFunctions::option_numbers;
  host_.option_text = HostFunctions::option_text;
  host_.parallel_for = HostFunctions::parallel_for;
  host_.acquire_table = HostFunctions::acquire_table;
  host_.release_table = HostFunctions::release_table;
  host_.exchange = HostFunctions::exchange;
  host_.checkpoint = HostFunctions::checkpoint;
}

int Services::choose_threads() const {
  const auto asked = static_cast<int>(options.number("threads"));
  const int threads = asked > 0 ? asked : default_threads(ranks.neighbours());
  if (threads == 1 || ranks.allows_threads()) return threads;
  const char* reason =
      "MPI was started with MPI_THREAD_SINGLE, which allows no threads: ask "
      "MPI_Init_thread for MPI_THREAD_FUNNELED, or set threads to 1";
  if (asked > 0) throw Error(DDF_UNSUPPORTED, "threads is ", asked, ", but ", reason);
  log.write(DDF_LOG_WARNING, "using 1 thread instead of ", threads, ", as ", reason);
  return 1;
}

void Services::configure(bool collectively) {
  double memory = options.number("memory_limit");
  if (memory == 0) memory = default_memory_limit(ranks.neighbours());
  const int threads = choose_threads();
  // Ranks on unlike machines must still make the same plans, and share the same tables.
  std::array negated{-static_cast<double>(simd_level(options.word("simd"))), -memory};
  if (collectively) ranks.reduce(negated, Communicator::Reduction::kMax);

  team = Team(threads, &cancellation);
  host_.threads = team.size();
  host_.simd = static_cast<int>(-negated[0]);
  host_.memory_limit = static_cast<Index>(-negated[1]);
  host_.rank = ranks.rank();
  host_.ranks = ranks.size();
}

Cancellation::Scope Services::cancellable(bool collectively) {
  if (collectively && ranks.size() > 1)
    return {cancellation, [this] { return ranks.spread_cancellation(log.host_cancels()); }};
  if (!log.can_cancel()) return {cancellation, nullptr};
  return {cancellation, [this] { return log.host_cancels(); }};
}

void Services::rethrow(ddf_status status, const Plugin& plugin) {
  std::array<char, 1024> reason{};
  {
    const std::lock_guard lock(failure_mutex_);
    std::swap(reason, failure_);
  }
  team.checkpoint();  // a plugin may have passed a cancellation on as another failure
  const bool known = status > DDF_OK && status <= DDF_CANCELLED;
  throw Error(known ? status : DDF_PLUGIN_FAILURE, plugin.name, ": ",
              reason[0] == 0 ? text("failed with status ", status) : reason.data());
}

std::vector<std::string> simd_levels() {
  std::vector<std::string> levels{kBaselineName, "avx2", "avx512"};
  levels.resize(widest_simd() + 1);
  return levels;
}

int simd_level(const std::string& name) {
  if (name == "baseline") return DDF_SIMD_BASELINE;
  const std::vector<std::string> levels = simd_levels();
  const auto level = name == "auto" ? levels.end() - 1 : std::ranges::find(levels, name);
  if (level == levels.end()) {
    throw Error(DDF_INVALID_ARGUMENT, "simd is '", name, "', but this machine has ", join(levels));
  }
  return static_cast<int>(level - levels.begin());
}

}  // namespace ddforce
