#pragma once

#include <boost/mpi/communicator.hpp>
#include <functional>

#include "rpswave/support/errors.hpp"

namespace rpswave {

namespace mpi = boost::mpi;

/// The rank that hands out work, keeps the books and talks to the user.
inline constexpr int root_rank = 0;

/// A failure that every rank has learnt of, so that all can leave in good order.
class SharedFailure : public std::runtime_error {
public:
    SharedFailure(const std::string& message, ExitStatus status)
        : std::runtime_error(message), status_(status) {}
    ExitStatus status() const { return status_; }

private:
    ExitStatus status_;
};

/// Runs `step`, which must not communicate, on every rank. If it throws on any, all throw the
/// same SharedFailure. That names the host, unless the step failed everywhere.
void together(const mpi::communicator& world, const std::function<void()>& step);

/// The same for a step that only the root takes.
void on_root(const mpi::communicator& world, const std::function<void()>& step);

/// Runs `step`, which may communicate. If it throws on one rank of several, the others would wait
/// for ever, so that rank prints the message and ends the whole job. It first removes `litter`.
void or_abort(const mpi::communicator& world, const std::function<void()>& step,
              const std::string& litter = {});

/// The text for the user of any exception.
std::string message_of(const std::exception& error);

}  // namespace rpswave
