#include "tools/command/ranks.hpp"

#include <algorithm>
#include <filesystem>

#include "core/base/waiting.hpp"
#include "tools/command/launcher.hpp"
#include "tools/formats/words.hpp"

namespace ddforce::tools {
namespace {

/// The arguments without those that suit a rank to its machine, and so may differ between ranks.
std::string job_in(const std::vector<std::string>& words) {
  constexpr std::array kOwn{
      "--threads=", "--set=threads=", "--set=simd=", "--set=plugin_path=", "--set=cache_dir="};
  std::string job;
  for (std::size_t i = 0; i < words.size(); ++i) {
    std::string word = words[i];
    if ((word == "--threads" || word == "--set") && i + 1 < words.size()) word += "=" + words[++i];
    if (std::ranges::none_of(kOwn, [&](const char* own) { return word.starts_with(own); })) {
      job += word + '\n';
    }
  }
  return job;
}

/// "rank 1 has 'b.data' where rank 0 has 'a.data'", for the first word in which two jobs differ.
std::string first_difference(int rank, const std::string& job, const std::string& roots_job) {
  const std::vector<std::string_view> here = split(job, '\n');
  const std::vector<std::string_view> there = split(roots_job, '\n');
  const auto [mine, roots] = std::ranges::mismatch(here, there);
  const auto name = [](auto word, auto end) {
    return word == end || word->empty() ? std::string("nothing") : shown(*word);
  };
  return text("rank ", rank, " has ", name(mine, here.end()), " where rank 0 has ",
              name(roots, there.end()));
}

}  // namespace

Ranks::~Ranks() {
  transport_.reset();
  if (mpi_ != nullptr) mpi_->finalize();
}

void Ranks::start(const std::vector<std::string>& words) {
  const std::optional<Launcher> launcher = Launcher::find();
  if (!launcher) return;
  mpi_ = &launcher->start_mpi(world_);
  transport_ = std::make_unique<Transport>(*mpi_, world_);
  rank_ = transport_->rank();
  size_ = transport_->size();
  together([&] { launcher->require_same_job(rank_, size_); });
  require_same_job(words);
}

// The same words in another folder name other files. A node that lacks the root's folder is no
// sign of that: launchers then fall back on the home folder.
void Ranks::require_same_job(const std::vector<std::string>& words) {
  namespace fs = std::filesystem;
  std::error_code unknown;
  const std::string job = job_in(words);
  const std::string folder = fs::current_path(unknown).string();
  const std::string roots_job = text_of(0, job);
  const std::string roots_folder = text_of(0, folder);
  const auto refuse = [](const std::string& difference) {
    throw Error(DDF_INVALID_ARGUMENT, "the ranks of a launcher share one job, but ", difference,
                "; ", kRunApart);
  };
  together([&] {
    if (job != roots_job) refuse(first_difference(rank_, job, roots_job));
    if (fs::exists(roots_folder, unknown) && !fs::equivalent(".", roots_folder, unknown)) {
      refuse(
          text("rank ", rank_, " runs in ", shown(folder), " and rank 0 in ", shown(roots_folder)));
    }
  });
}

void Ranks::together(const std::function<void()>& work) {
  const Outcome outcome = first_failure(attempt(work));
  if (outcome.status == DDF_OK) return;
  failed_together_ = true;
  throw Error(outcome.status, outcome.message);
}

void Ranks::on_root(const std::function<void()>& work) {
  together([&] {
    if (is_root()) work();
  });
}

void Ranks::abort(int exit_status) const { mpi_->abort(exit_status); }

void Ranks::join(Context& context) {
  if (size_ == 1) return;
  together([&] { context.call(ddf_set_communicator, world_); });
}

Outcome Ranks::first_failure(Outcome own) const {
  if (size_ == 1) return own;
  const auto wait = [](const auto& is_done) { nap_until(is_done); };
  std::array<Index, 1> least{own.status == DDF_OK ? size_ : rank_};
  transport_->minimum(least, wait);
  const auto first = static_cast<int>(least[0]);
  if (first == size_) return own;
  transport_->share(own.status, first, wait);
  const std::string message = text_of(first, own.message);
  return {own.status, first == 0 ? message : text("rank ", first, ": ", message)};
}

/// Gives every rank what `rank` passed.
std::string Ranks::text_of(int rank, std::string own) const {
  std::size_t length = own.size();
  transport_->broadcast(std::as_writable_bytes(std::span(&length, 1)), rank);
  own.resize(length);
  transport_->broadcast(std::as_writable_bytes(std::span(own)), rank);
  return own;
}

void Ranks::send_bytes(int to, const void* bytes, std::size_t count) const {
  Transport::Messages messages(*transport_);
  messages.send({static_cast<const std::byte*>(bytes), count}, to);
  messages.wait();
}

void Ranks::receive_bytes(int from, void* bytes, std::size_t count) const {
  Transport::Messages messages(*transport_);
  messages.receive({static_cast<std::byte*>(bytes), count}, from);
  messages.wait();
}

}  // namespace ddforce::tools
