#include "support/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <system_error>

#include "support/interrupt.hpp"
#include "support/text.hpp"

namespace voltadd {
namespace {

/// In the child, where only calls that are safe after fork() may run. It reports a failure through `pipe`.
[[noreturn]] void become(char* const* arguments, const char* folder, int pipe, pid_t parent) {
  const auto redirect = [](int from, int to) { return from >= 0 && dup2(from, to) >= 0; };
  // A group of its own lets one kill reach whatever it starts. A parent that is dead already sends no signal.
  if (setpgid(0, 0) == 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent &&
      chdir(folder) == 0 && redirect(open("/dev/null", O_RDONLY), STDIN_FILENO) &&
      redirect(open("log", O_WRONLY | O_CREAT | O_TRUNC, 0600), STDOUT_FILENO) &&
      redirect(STDOUT_FILENO, STDERR_FILENO)) {
    execvp(arguments[0], arguments);
  }
  const int code = errno;
  _exit(write(pipe, &code, sizeof(code)) < 0 ? 126 : 127);
}

pid_t start_process(std::vector<std::string>& words, const std::filesystem::path& folder) {
  std::vector<char*> arguments(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  std::array<int, 2> pipe{};
  if (pipe2(pipe.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category());
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child == 0) become(arguments.data(), folder.c_str(), pipe[1], parent);
  int code = child < 0 ? errno : 0;
  close(pipe[1]);
  while (read(pipe[0], &code, sizeof(code)) < 0 && errno == EINTR) continue;
  close(pipe[0]);
  if (code == 0) return child;
  if (child > 0) waitpid(child, nullptr, 0);
  throw std::system_error(code, std::generic_category());
}

}  // namespace

bool run_process(std::vector<std::string> words, const std::filesystem::path& folder,
                 const ProcessLimits& limits) {
  constexpr int poll_ms = 5;  // Short beside any simulation, and beside a person's patience.
  const std::atomic<bool>& interrupted = interrupt_flag();
  if (interrupted) throw CutShort("interrupted");
  const auto start = std::chrono::steady_clock::now();
  const pid_t child = start_process(words, folder);
  int status = -1;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (interrupted || std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() >
                           limits.time_limit_s) {
      kill(-child, SIGKILL);
      waitpid(child, nullptr, 0);
      throw CutShort(interrupted ? "interrupted"
                                 : fmt::format("{} did not finish in {} s; --time-limit allows more",
                                               words[0], limits.time_limit_s));
    }
    poll(nullptr, 0, poll_ms);
  }
  return status == 0;
}

}  // namespace voltadd
