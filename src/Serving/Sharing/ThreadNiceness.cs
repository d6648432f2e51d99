using System.Runtime.InteropServices;

namespace PsOrleans.Serving;

/// <summary>Lets other threads go before the calling one, when there are more busy threads than cores.</summary>
internal static class ThreadNiceness
{
    // It then gets a third of a plain thread's time. With much less, a collection on it would keep all others waiting.
    private const int Increment = 5;

    public static void Raise()
    {
        // On Linux .NET ignores a thread's priority, and niceness belongs to a thread and not to its process.
        if (OperatingSystem.IsLinux())
            _ = Nice(Increment);
        else
            Thread.CurrentThread.Priority = ThreadPriority.BelowNormal;
    }

    [DllImport("libc", EntryPoint = "nice")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Nice(int increment);
}
