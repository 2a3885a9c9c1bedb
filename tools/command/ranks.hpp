// The ranks of the command: those of an MPI launcher if one started it, and otherwise just this
// one. No MPI is loaded until they are started.
#pragma once

#include <functional>
#include <type_traits>
#include <vector>

#include "core/parallel/transport.hpp"
#include "tools/client/context.hpp"
#include "tools/client/process.hpp"

namespace ddforce::tools {

class Ranks {
 public:
  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  /// Joins the other processes of a launcher, if there are any. Throws unless all were given the
  /// same job in their arguments.
  void start(const std::vector<std::string>& words);

  int rank() const { return rank_; }
  int size() const { return size_; }
  /// The root reads, writes and speaks for all.
  bool is_root() const { return rank_ == 0; }

  /// Runs `work` on every rank. If it throws on any, all throw the error of the lowest of those.
  void together(const std::function<void()>& work);
  /// The same, for work that only the root does.
  void on_root(const std::function<void()>& work);
  /// Whether every rank knows of the failure that is now being handled.
  bool failed_together() const { return size_ == 1 || failed_together_; }
  /// Ends all ranks after a failure of this one alone.
  void abort(int exit_status) const;

  /// Lets the library share its work among the ranks.
  void join(Context& context);

  template <class Row>
  void send(int to, const std::vector<Row>& rows) const {
    static_assert(std::is_trivially_copyable_v<Row>);
    const std::size_t count = rows.size();
    send_bytes(to, &count, sizeof count);
    send_bytes(to, rows.data(), count * sizeof(Row));
  }
  template <class Row>
  std::vector<Row> receive(int from) const {
    std::size_t count = 0;
    receive_bytes(from, &count, sizeof count);
    std::vector<Row> rows(count);
    receive_bytes(from, rows.data(), count * sizeof(Row));
    return rows;
  }

 private:
  Outcome first_failure(Outcome own) const;
  void require_same_job(const std::vector<std::string>& words);
  std::string text_of(int rank, std::string own) const;
  void send_bytes(int to, const void* bytes, std::size_t count) const;
  void receive_bytes(int from, void* bytes, std::size_t count) const;

  const mpi::Module* mpi_ = nullptr;  ///< once MPI has started
  Index world_ = 0;                   ///< the Fortran handle of all ranks
  std::unique_ptr<Transport> transport_;
  int rank_ = 0;
  int size_ = 1;
  bool failed_together_ = false;
};

}  // namespace ddforce::tools
