/** What the example's command line cannot show: a collection, and a solve after an exception. */
final class CallbackTest {
    private static Runnable onCall = () -> { };

    private CallbackTest() { }

    public static void main(String[] args) {
        try (Hazard.Life life = new Hazard.Life(CallbackTest::constantHazard)) {
            System.gc();
            expectSolves(life);
            RuntimeException exception = new IllegalStateException();
            expectRethrown(life, exception, () -> {
                throw exception;
            });
            Error error = new StackOverflowError();
            expectRethrown(life, error, () -> {
                throw error;
            });
        }
    }

    private static double constantHazard(double age) {
        onCall.run();
        return 0.25;
    }

    /** Without wear, the cost rate is the failure cost times the hazard. */
    private static void expectSolves(Hazard.Life life) {
        double costRate = life.cheapestPlan(1, 8).costRate;
        if (!(Math.abs(costRate - 2) < 1e-8)) {
            throw new AssertionError("cost rate " + costRate);
        }
    }

    private static void expectRethrown(Hazard.Life life, Throwable wanted, Runnable thrower) {
        Throwable caught = null;
        onCall = thrower;
        try {
            life.cheapestPlan(1, 8);
        } catch (RuntimeException | Error e) {
            caught = e;
        }
        if (caught != wanted) {
            throw new AssertionError("caught " + caught);
        }
        onCall = () -> { };
        expectSolves(life);
    }
}
