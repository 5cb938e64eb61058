using System;
using System.Threading;

namespace Maintopt
{
    // What the example's command line cannot show: a collection, and a solve after an exception.
    static class CallbackTest
    {
        static Exception toThrow;

        static void Main()
        {
            // Mono scans stacks conservatively, so a stale slot here could keep the delegate.
            Life life = null;
            var maker = new Thread(() => life = new Life(ConstantHazard));
            maker.Start();
            maker.Join();
            GC.Collect();
            GC.WaitForPendingFinalizers();
            using (life)
            {
                ExpectSolves(life);
                ExpectRethrown(life);
                ExpectSolves(life);
            }
        }

        static double ConstantHazard(double age)
        {
            if (toThrow != null)
                throw toThrow;
            return 0.25;
        }

        // Without wear, the cost rate is the failure cost times the hazard.
        static void ExpectSolves(Life life)
        {
            double costRate = life.CheapestPlan(1, 8).CostRate;
            if (!(Math.Abs(costRate - 2) < 1e-8))
                throw new InvalidOperationException("cost rate " + costRate);
        }

        static void ExpectRethrown(Life life)
        {
            toThrow = new TimeoutException();
            try
            {
                life.CheapestPlan(1, 8);
                throw new InvalidOperationException("nothing was thrown");
            }
            catch (TimeoutException e)
                when (e == toThrow && e.StackTrace.Contains("ConstantHazard"))
            {
                toThrow = null;
            }
        }
    }
}
