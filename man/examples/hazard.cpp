// C++ through CMake: when to replace a pump whose failure rate is a C++ function.
// The numbers are synthetic.
//
// cmake -B /tmp/hazard && cmake --build /tmp/hazard && /tmp/hazard/hazard heavy 1000 5000
#include <maintopt.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <functional>
#include <iomanip>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>

namespace {

template <typename Handle> using Owned = std::unique_ptr<Handle, void (*)(Handle *)>;

// A call that the library refused, or could not finish.
class MaintoptError : public std::runtime_error {
  public:
    explicit MaintoptError(const mopt_error &err)
        : std::runtime_error(err.message), status_(err.status) {
    }
    [[nodiscard]] mopt_status status() const {
        return status_;
    }

  private:
    mopt_status status_;
};

// The cheapest policy. An infinite interval means: never replace by plan.
struct Plan {
    double interval;
    double cost_rate;
};

// A life given by its hazard at each age. For one thread at a time.
class Life {
  public:
    explicit Life(std::function<double(double)> hazard) : hazard_(std::move(hazard)) {
        mopt_life *life = nullptr;
        check(mopt_life_from_hazard(callback, nullptr, this, nullptr, &life, &err_));
        life_.reset(life);
    }
    // The library holds `this`, so a Life is neither copied nor moved.
    Life(const Life &) = delete;
    Life &operator=(const Life &) = delete;

    Plan cheapest_plan(double planned_cost, double failure_cost) {
        mopt_age *model = nullptr;
        check(mopt_age_new(life_.get(), MOPT_ON_FAILURE_REPLACE, planned_cost, failure_cost, &model,
                           &err_));
        const Owned<mopt_age> model_owner(model, mopt_age_free);

        mopt_result *result = nullptr;
        check(mopt_result_new(&result, &err_));
        const Owned<mopt_result> result_owner(result, mopt_result_free);

        check(mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, &err_));
        return {mopt_result_get(result, MOPT_KEY_INTERVAL),
                mopt_result_get(result, MOPT_KEY_COST_RATE)};
    }

  private:
    static int32_t callback(void *user, size_t n, const double *t, double *out) noexcept {
        Life &self = *static_cast<Life *>(user);
        try {
            std::transform(t, t + n, out, std::ref(self.hazard_));
            return 0;
        } catch (...) { // none may unwind through C
            self.thrown_ = std::current_exception();
            return 1;
        }
    }

    void check(mopt_status status) {
        if (thrown_)
            std::rethrow_exception(std::exchange(thrown_, nullptr));
        if (status != MOPT_OK)
            throw MaintoptError(err_);
    }

    std::function<double(double)> hazard_;
    std::exception_ptr thrown_;
    mopt_error err_{};
    Owned<mopt_life> life_{nullptr, mopt_life_free};
};

// Failures a day: accidents, and wear that depends on the duty.
double pump_hazard(const std::string &duty, double age) {
    if (duty == "light")
        return 1e-4 + 1e-9 * age * age;
    if (duty == "heavy")
        return 1e-4 + 8e-9 * age * age;
    throw std::invalid_argument("no wear data for duty " + duty);
}

} // namespace

int main(int argc, char **argv) {
    if (argc != 4) {
        std::cerr << "usage: hazard light|heavy PLANNED_COST FAILURE_COST\n";
        return 2;
    }
    try {
        Life pump([duty = std::string(argv[1])](double age) { return pump_hazard(duty, age); });
        const Plan plan = pump.cheapest_plan(std::stod(argv[2]), std::stod(argv[3]));
        std::cout << std::fixed;
        if (std::isinf(plan.interval))
            std::cout << "never replace";
        else
            std::cout << "replace at age " << std::setprecision(2) << plan.interval;
        std::cout << ": " << std::setprecision(6) << plan.cost_rate << " a day\n";
        return 0;
    } catch (const MaintoptError &e) {
        std::cerr << "maintopt status " << e.status() << ": " << e.what() << '\n';
        return 1;
    } catch (const std::exception &e) {
        std::cerr << e.what() << '\n';
        return 2;
    }
}
