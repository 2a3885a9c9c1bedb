#include "tools/formats/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <boost/filesystem/operations.hpp>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "core/base/error.hpp"

namespace ddforce::tools {
namespace {

namespace fs = boost::filesystem;

constexpr const char* kOpenFiles = "/proc/self/fd/";

bool is_standard_output(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

/// Whether the path stands for something that a rename must not replace.
bool is_stream(const std::string& path) {
  struct stat status {};
  return path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode));
}

/// Follows links, also to a file that does not exist yet.
fs::path link_target(fs::path path) {
  boost::system::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
    path = fs::absolute(fs::read_symlink(path, error), fs::absolute(path).parent_path());
  }
  return fs::absolute(path);
}

}  // namespace

void OutputFile::require_writable(const std::string& path) {
  if (is_standard_output(path)) return;
  const auto refuse = [&path](const std::string& cause) {
    throw Error(DDF_INVALID_ARGUMENT, "cannot write '", path, "': ", cause);
  };
  boost::system::error_code ignored;
  if (path.empty() || fs::is_directory(path, ignored)) refuse("expected the name of a file");
  if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) {
    refuse(std::generic_category().message(errno));
  }
  if (!is_stream(path) && access(link_target(path).parent_path().c_str(), W_OK) != 0) {
    refuse(errno == ENOENT ? "its folder does not exist" : std::generic_category().message(errno));
  }
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  require_writable(path_);
  if (is_standard_output(path_)) {
    path_ = "standard output";
    descriptor_ = dup(STDOUT_FILENO);
  } else if (is_stream(path_)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    open_temporary();
  }
  if (descriptor_ < 0) fail();
}

void OutputFile::open_temporary() {
  const fs::path target = link_target(path_);
  target_ = target.string();
  temporary_ = (target.parent_path() / fs::unique_path(".ddforce-%%%%%%%%%%%%.part")).string();
  // Where the file system allows it, the file has no name until it is complete, so that not even a
  // killed process leaves anything behind.
  if (access(kOpenFiles, X_OK) == 0) {
    descriptor_ = open(target.parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666);
  }
  nameless_ = descriptor_ >= 0;
  if (!nameless_) {
    descriptor_ = open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  }
  struct stat replaced {};
  if (descriptor_ >= 0 && stat(target_.c_str(), &replaced) == 0) {
    fchmod(descriptor_, replaced.st_mode & 0777);
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  throw Error(DDF_IO_FAILURE, "cannot write ", path_, ": ", cause);
}

void OutputFile::put(std::string_view words) {
  for (const char c : words) put(c);
}

void OutputFile::flush() {
  for (std::size_t written = 0; written < used_;) {
    const ssize_t count = ::write(descriptor_, buffer_.data() + written, used_ - written);
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) written += count;
  }
  used_ = 0;
}

void OutputFile::close() {
  if (descriptor_ < 0) return;
  flush();
  if (nameless_ && linkat(AT_FDCWD, text(kOpenFiles, descriptor_).c_str(), AT_FDCWD,
                          temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
    fail();
  }
  if (::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void OutputFile::commit() {
  close();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

}  // namespace ddforce::tools
