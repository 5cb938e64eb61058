/* Java through JNA: when to replace a pump whose failure rate is a Java function.
 * The numbers are synthetic.
 *
 * java -cp /usr/share/java/jna.jar Hazard.java heavy 1000 5000 */

import com.sun.jna.Callback;
import com.sun.jna.IntegerType;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import com.sun.jna.Structure;
import com.sun.jna.ptr.PointerByReference;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.DoubleUnaryOperator;

public final class Hazard {
    private Hazard() { }

    public static void main(String[] args) {
        if (args.length != 3) {
            System.err.println("usage: Hazard light|heavy PLANNED_COST FAILURE_COST");
            System.exit(2);
        }
        try (Life pump = new Life(age -> pumpHazard(args[0], age))) {
            Plan plan = pump.cheapestPlan(Double.parseDouble(args[1]), Double.parseDouble(args[2]));
            String advice = Double.isInfinite(plan.interval) ? "never replace"
                    : String.format(Locale.ROOT, "replace at age %.2f", plan.interval);
            System.out.printf(Locale.ROOT, "%s: %.6f a day%n", advice, plan.costRate);
        } catch (MaintoptException e) {
            System.err.println("maintopt status " + e.status + ": " + e.getMessage());
            System.exit(1);
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage());
            System.exit(2);
        }
    }

    /** Failures a day: accidents, and wear that depends on the duty. */
    private static double pumpHazard(String duty, double age) {
        switch (duty) {
            case "light": return 1e-4 + 1e-9 * age * age;
            case "heavy": return 1e-4 + 8e-9 * age * age;
            default: throw new IllegalArgumentException("no wear data for duty " + duty);
        }
    }

    /** The cheapest policy. An infinite interval means: never replace by plan. */
    static final class Plan {
        final double interval;
        final double costRate;

        Plan(double interval, double costRate) {
            this.interval = interval;
            this.costRate = costRate;
        }
    }

    /** A life given by its hazard at each age. For one thread at a time. */
    static final class Life implements AutoCloseable {
        private static final Maintopt LIB = Native.load("maintopt", Maintopt.class);

        // JNA holds a callback only weakly: this field keeps it for as long as C may call it.
        private final Maintopt.Curve callback;
        private Pointer handle;
        private Throwable thrown;

        Life(DoubleUnaryOperator hazard) {
            callback = (user, n, t, out) -> {
                try {
                    double[] ages = t.getDoubleArray(0, n.intValue());
                    out.write(0, Arrays.stream(ages).map(hazard).toArray(), 0, ages.length);
                    return 0;
                } catch (RuntimeException | Error e) {
                    thrown = e; // JNA would only log it, and return 0
                    return 1;
                }
            };
            PointerByReference life = new PointerByReference();
            Maintopt.Failure err = new Maintopt.Failure();
            check(LIB.mopt_life_from_hazard(callback, null, null, null, life, err), err);
            handle = life.getValue();
        }

        Plan cheapestPlan(double plannedCost, double failureCost) {
            PointerByReference model = new PointerByReference();
            PointerByReference result = new PointerByReference();
            Maintopt.Failure err = new Maintopt.Failure();
            try {
                check(LIB.mopt_age_new(handle, Maintopt.ON_FAILURE_REPLACE, plannedCost,
                        failureCost, model, err), err);
                check(LIB.mopt_result_new(result, err), err);
                check(LIB.mopt_age_optimize(model.getValue(), Maintopt.RULE_AT_TIME,
                        result.getValue(), err), err);
                return new Plan(LIB.mopt_result_get(result.getValue(), Maintopt.KEY_INTERVAL),
                        LIB.mopt_result_get(result.getValue(), Maintopt.KEY_COST_RATE));
            } finally {
                LIB.mopt_result_free(result.getValue());
                LIB.mopt_age_free(model.getValue());
                Reference.reachabilityFence(callback);
            }
        }

        @Override
        public void close() {
            LIB.mopt_life_free(handle);
            handle = null;
        }

        private void check(int status, Maintopt.Failure err) {
            Throwable cause = thrown;
            thrown = null;
            if (cause instanceof Error) {
                throw (Error) cause;
            } else if (cause != null) {
                throw (RuntimeException) cause;
            } else if (status != Maintopt.OK) {
                throw new MaintoptException(status, Native.toString(err.message));
            }
        }
    }

    /** A call that the library refused, or could not finish. */
    static final class MaintoptException extends RuntimeException {
        private static final long serialVersionUID = 1L;
        final int status;

        MaintoptException(int status, String message) {
            super(message);
            this.status = status;
        }
    }

    /** The part of maintopt.h that this program uses. */
    interface Maintopt extends Library {
        int OK = 0;
        int ON_FAILURE_REPLACE = 100;
        int RULE_AT_TIME = 200;
        int KEY_COST_RATE = 1000;
        int KEY_INTERVAL = 1004;

        int mopt_life_from_hazard(Curve hazard, Curve cumulative, Pointer user, Callback release,
                PointerByReference out, Failure err);
        void mopt_life_free(Pointer life);
        int mopt_age_new(Pointer life, int onFailure, double plannedCost, double failureCost,
                PointerByReference out, Failure err);
        int mopt_age_optimize(Pointer model, int rule, Pointer result, Failure err);
        void mopt_age_free(Pointer model);
        int mopt_result_new(PointerByReference out, Failure err);
        double mopt_result_get(Pointer result, int key);
        void mopt_result_free(Pointer result);

        /** mopt_curve_fn. */
        interface Curve extends Callback {
            int invoke(Pointer user, SizeT n, Pointer t, Pointer out);
        }

        /** mopt_error. */
        @Structure.FieldOrder({"status", "message"})
        final class Failure extends Structure {
            public int status;
            public byte[] message = new byte[252];
        }

        /** size_t. Neither long nor NativeLong has its width on every platform. */
        final class SizeT extends IntegerType {
            private static final long serialVersionUID = 1L;

            public SizeT() {
                super(Native.SIZE_T_SIZE, true);
            }
        }
    }
}
