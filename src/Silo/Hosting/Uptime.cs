using System.Diagnostics;
using System.Runtime.InteropServices;

namespace PsOrleans.Silo;

/// <summary>The machine's monotonic clock. On Linux it counts a laptop's sleep too, and is the same for every process.</summary>
internal static class Uptime
{
    private const int BootTimeClock = 7;
    private const int NanosecondsPerMillisecond = 1_000_000;
    private const string BootIdFile = "/proc/sys/kernel/random/boot_id";

    /// <summary>Differs each time that the machine is switched on. Null where the system does not tell.</summary>
    public static string? Boot { get; } = File.Exists(BootIdFile) ? File.ReadAllText(BootIdFile).Trim() : null;

    public static long Milliseconds() => OperatingSystem.IsLinux() && GetTime(BootTimeClock, out var time) == 0
        ? (time.Seconds * TimeSpan.MillisecondsPerSecond) + (time.Nanoseconds / NanosecondsPerMillisecond)
        : (long)Stopwatch.GetElapsedTime(0).TotalMilliseconds;

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
