#include <csignal>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "support/interrupt.hpp"
#include "voltadd/experiment/load.hpp"

int main(int argc, char** argv) {
  using namespace voltadd::cli;
  enum ExitStatus { done = 0, failed = 1, bad_input = 2, unmet = 3 };
  const auto report = [](const std::exception& error, ExitStatus status) {
    log_error(error.what());
    return status;
  };
  try {
    start_logging(Verbosity::normal);
    voltadd::handle_interrupts();
    std::signal(SIGXFSZ, SIG_IGN);  // A file size limit should fail the write, not kill the program.
    return run_command({argv + 1, argv + argc}) ? done : bad_input;
  } catch (const voltadd::InputError& error) {
    return report(error, bad_input);
  } catch (const std::invalid_argument& error) {
    return report(error, bad_input);
  } catch (const voltadd::Unmet& error) {
    return report(error, unmet);
  } catch (const std::bad_alloc&) {
    return report(std::runtime_error("memory ran out; use fewer rows or threads, or allow more memory"),
                  failed);
  } catch (const std::exception& error) {
    return report(error, failed);
  }
}
