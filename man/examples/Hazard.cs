// C# through P/Invoke: when to replace a pump whose failure rate is a C# function.
// The numbers are synthetic.
//
// mcs Hazard.cs && mono Hazard.exe heavy 1000 5000

using System;
using System.Globalization;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace Maintopt
{
    static class Hazard
    {
        static int Main(string[] args)
        {
            if (args.Length != 3)
            {
                Console.Error.WriteLine("usage: Hazard light|heavy PLANNED_COST FAILURE_COST");
                return 2;
            }
            CultureInfo culture = CultureInfo.InvariantCulture;
            try
            {
                using (var pump = new Life(age => PumpHazard(args[0], age)))
                {
                    Plan plan = pump.CheapestPlan(double.Parse(args[1], culture),
                                                  double.Parse(args[2], culture));
                    string advice = double.IsInfinity(plan.Interval)
                        ? "never replace"
                        : "replace at age " + plan.Interval.ToString("F2", culture);
                    string costRate = plan.CostRate.ToString("F6", culture);
                    Console.WriteLine("{0}: {1} a day", advice, costRate);
                    return 0;
                }
            }
            catch (MaintoptException e)
            {
                Console.Error.WriteLine("maintopt status {0}: {1}", e.Status, e.Message);
                return 1;
            }
            catch (Exception e) when (e is ArgumentException || e is FormatException)
            {
                Console.Error.WriteLine(e.Message);
                return 2;
            }
        }

        // Failures a day: accidents, and wear that depends on the duty.
        static double PumpHazard(string duty, double age)
        {
            switch (duty)
            {
                case "light": return 1e-4 + 1e-9 * age * age;
                case "heavy": return 1e-4 + 8e-9 * age * age;
                default: throw new ArgumentException("no wear data for duty " + duty);
            }
        }
    }

    // The cheapest policy. An infinite interval means: never replace by plan.
    sealed class Plan
    {
        public double Interval { get; set; }
        public double CostRate { get; set; }
    }

    // A life given by its hazard at each age. For one thread at a time.
    sealed class Life : IDisposable
    {
        // The collector cannot see C's pointer to a delegate: this field keeps the delegate.
        readonly NativeMethods.Curve callback;
        readonly LifeHandle handle;
        ExceptionDispatchInfo thrown;

        public Life(Func<double, double> hazard)
        {
            callback = (user, n, t, output) =>
            {
                try
                {
                    var values = new double[n.ToUInt64()];
                    Marshal.Copy(t, values, 0, values.Length);
                    Marshal.Copy(Array.ConvertAll(values, hazard.Invoke), 0, output, values.Length);
                    return 0;
                }
                catch (Exception e) // none may unwind through C
                {
                    thrown = ExceptionDispatchInfo.Capture(e);
                    return 1;
                }
            };
            NativeMethods.Error err;
            Check(NativeMethods.mopt_life_from_hazard(callback, null, IntPtr.Zero, IntPtr.Zero,
                out handle, out err), err);
        }

        public Plan CheapestPlan(double plannedCost, double failureCost)
        {
            IntPtr model = IntPtr.Zero, result = IntPtr.Zero;
            NativeMethods.Error err;
            try
            {
                Check(NativeMethods.mopt_age_new(handle, NativeMethods.OnFailureReplace,
                    plannedCost, failureCost, out model, out err), err);
                Check(NativeMethods.mopt_result_new(out result, out err), err);
                Check(NativeMethods.mopt_age_optimize(model, NativeMethods.RuleAtTime, result,
                    out err), err);
                return new Plan
                {
                    Interval = NativeMethods.mopt_result_get(result, NativeMethods.KeyInterval),
                    CostRate = NativeMethods.mopt_result_get(result, NativeMethods.KeyCostRate),
                };
            }
            finally
            {
                NativeMethods.mopt_result_free(result);
                NativeMethods.mopt_age_free(model);
                GC.KeepAlive(callback);
            }
        }

        public void Dispose() => handle.Dispose();

        void Check(int status, NativeMethods.Error err)
        {
            ExceptionDispatchInfo cause = thrown;
            thrown = null;
            cause?.Throw();
            if (status != NativeMethods.Ok)
                throw new MaintoptException(status, err.Message);
        }
    }

    sealed class LifeHandle : SafeHandle
    {
        public LifeHandle() : base(IntPtr.Zero, true) { }

        public override bool IsInvalid => handle == IntPtr.Zero;

        protected override bool ReleaseHandle()
        {
            NativeMethods.mopt_life_free(handle);
            return true;
        }
    }

    // A call that the library refused, or could not finish.
    sealed class MaintoptException : Exception
    {
        public MaintoptException(int status, string message) : base(message)
        {
            Status = status;
        }

        public int Status { get; }
    }

    // The part of maintopt.h that this program uses. Cdecl is not the default on 32-bit Windows.
    static class NativeMethods
    {
        public const int Ok = 0, OnFailureReplace = 100, RuleAtTime = 200;
        public const int KeyCostRate = 1000, KeyInterval = 1004;

        const string Library = "maintopt";
        const CallingConvention Cdecl = CallingConvention.Cdecl;

        [UnmanagedFunctionPointer(Cdecl)]
        public delegate int Curve(IntPtr user, UIntPtr n, IntPtr t, IntPtr output);

        [StructLayout(LayoutKind.Sequential, CharSet = CharSet.Ansi)]
        public struct Error
        {
            public int Status;
            [MarshalAs(UnmanagedType.ByValTStr, SizeConst = 252)]
            public string Message;
        }

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern int mopt_life_from_hazard(Curve hazard, Curve cumulative, IntPtr user,
            IntPtr release, out LifeHandle life, out Error err);

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern void mopt_life_free(IntPtr life);

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern int mopt_age_new(LifeHandle life, int onFailure, double plannedCost,
            double failureCost, out IntPtr model, out Error err);

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern int mopt_age_optimize(IntPtr model, int rule, IntPtr result,
            out Error err);

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern void mopt_age_free(IntPtr model);

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern int mopt_result_new(out IntPtr result, out Error err);

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern double mopt_result_get(IntPtr result, int key);

        [DllImport(Library, CallingConvention = Cdecl)]
        public static extern void mopt_result_free(IntPtr result);
    }
}
