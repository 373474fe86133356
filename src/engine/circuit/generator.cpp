#include <set>

#include "rpswave/engine/circuit/step_loop.hpp"
#include "rpswave/random/instruction_set.hpp"

#ifdef RPSWAVE_HAS_XBYAK
#include <xbyak/xbyak.h>
#endif

namespace rpswave {

#ifdef RPSWAVE_HAS_XBYAK
namespace {

/// The memory is writable while the code is made, and only then executable.
class GeneratedLoop final : public StepLoop, private Xbyak::CodeGenerator {
public:
    GeneratedLoop(const Program& program, bool has_avx512, std::size_t prefetched)
        : CodeGenerator(frame_bytes + most_instruction_bytes * program.instructions.size(),
                        Xbyak::DontSetProtectRWE),
          has_avx512_(has_avx512),
          spills_(program.spills) {
        std::set<std::uint32_t> slots;
        for (const Instruction& instruction : program.instructions) {
            if (instruction.operation == Instruction::Operation::load_plane) {
                slots.insert(instruction.index);
            }
        }
        db(endbr64, sizeof(endbr64));
        push(rbx);
        push(rbp);
        align(32);
        Xbyak::Label next_step;
        L(next_step);
        for (const std::uint32_t slot : slots) {
            prefetch(slot, prefetched);
            mov(offset_of(slot).cvt32(), in_row(slot, 0));
        }
        for (const Instruction& instruction : program.instructions) {
            write(instruction);
        }
        add(rows_, sizeof(std::uint32_t));
        add(mask_, sizeof(Plane));
        dec(steps_);
        jnz(next_step, T_NEAR);
        pop(rbp);
        pop(rbx);
        vzeroupper();
        ret();
        ready();
    }

    bool make_executable() { return setProtectModeRE(false); }

    void run(const StepArguments& of) override {
        using Function =
            void (*)(Plane*, const StepRow*, const std::uint8_t*, std::size_t, Plane*, Plane*);
        getCode<Function>()(of.slots, of.rows, of.strips, of.steps, of.masks, spills_.data());
    }

private:
    static constexpr std::size_t frame_bytes = 4096;
    static constexpr std::size_t most_instruction_bytes = 32;
    /// A processor that checks indirect calls lets them land only on this.
    static constexpr std::uint8_t endbr64[] = {0xf3, 0x0f, 0x1e, 0xfa};

    Xbyak::Address in_row(std::size_t row, std::size_t ahead) const {
        return dword[rows_ + row * sizeof(StepRow) + ahead * sizeof(std::uint32_t)];
    }

    Xbyak::Reg64 offset_of(std::uint32_t slot) const {
        return std::array{r10, r11, rbx, rbp}.at(slot);
    }

    Xbyak::Address plane_of(const Instruction& of) const {
        return ptr[slots_ + offset_of(of.index) * sizeof(std::uint64_t) + of.plane * sizeof(Plane)];
    }

    /// Two planes fill a cache line.
    void prefetch(std::uint32_t slot, std::size_t planes) {
        for (std::size_t plane = 0; plane < planes; plane += 2) {
            mov(eax, in_row(slot, steps_ahead));
            prefetcht0(ptr[slots_ + rax * sizeof(std::uint64_t) + plane * sizeof(Plane)]);
        }
    }

    void write(const Instruction& of) {
        using enum Instruction::Operation;
        const auto vector = [](std::uint32_t number) {
            return Xbyak::Ymm(static_cast<int>(number));
        };
        const Xbyak::Ymm to = vector(of.to);
        const Xbyak::Ymm x = vector(of.from[0]);
        const Xbyak::Ymm y = vector(of.from[1]);
        // The move for floats can name any register, in both instruction sets.
        switch (of.operation) {
            case load_plane:
                vmovups(to, plane_of(of));
                break;
            case load_coin:
                mov(eax, in_row(step_slots + of.index, 0));
                vmovups(to, ptr[strips_ + rax]);
                break;
            case load_mask:
                vmovups(to, ptr[mask_]);
                break;
            case load_spill:
                vmovups(to, ptr[spill_ + of.index * sizeof(Plane)]);
                break;
            case ones:
                if (has_avx512_) {
                    vpternlogq(to, to, to, 0xff);
                } else {
                    vpcmpeqd(to, to, to);
                }
                break;
            case both:
                vpand(to, x, y);
                break;
            case second_only:
                vpandn(to, x, y);
                break;
            case either:
                vpor(to, x, y);
                break;
            case differ:
                if (has_avx512_) {
                    vpxorq(to, x, y);
                } else {
                    vpxor(to, x, y);
                }
                break;
            case by_table:
                if (of.to != of.from[2]) {
                    vmovups(to, vector(of.from[2]));
                }
                // Its first operand is the highest bit of a row of the table.
                vpternlogq(to, y, x, static_cast<std::uint8_t>(of.table));
                break;
            case store_plane:
                vmovups(plane_of(of), x);
                break;
            case store_mask:
                vmovups(ptr[mask_], x);
                break;
            case store_spill:
                vmovups(ptr[spill_ + of.index * sizeof(Plane)], x);
                break;
        }
    }

    // The arguments of a call, in their order.
    const Xbyak::Reg64 slots_ = rdi, rows_ = rsi, strips_ = rdx, steps_ = rcx, mask_ = r8,
                       spill_ = r9;
    bool has_avx512_;
    std::vector<Plane> spills_;
};

}  // namespace

std::unique_ptr<StepLoop> generated_loop(const StepLogic& step, std::size_t prefetched) {
    const std::string target = current_instruction_set();
    const bool has_avx512 = target.starts_with("avx512");
    if (!has_avx512 && target != "avx2") {
        return nullptr;
    }
    const Machine machine{has_avx512 ? 32U : 16U, has_avx512};
    auto loop = std::make_unique<GeneratedLoop>(Program(step, machine), has_avx512, prefetched);
    return loop->make_executable() ? std::move(loop) : nullptr;
}
#else
std::unique_ptr<StepLoop> generated_loop(const StepLogic& /*step*/, std::size_t /*prefetched*/) {
    return nullptr;
}
#endif

}  // namespace rpswave
