namespace PsOrleans.Tests;

/// <summary>Moves the wall clock of real processes, by libfaketime. Without that, a test skips.</summary>
internal sealed class WrongClock : IDisposable
{
    // The library reads its file again after a whole second has passed.
    private static readonly TimeSpan TimeToNotice = TimeSpan.FromSeconds(2.1);

    private readonly Folder _folder = new();

    public WrongClock(string offset = "+0")
    {
        var folders = Directory.Exists("/usr/lib") ? Directory.GetDirectories("/usr/lib") : [];
        var library = Shell.Need("libfaketimeMT.so.1", folders.Select(folder => Path.Join(folder, "faketime")));
        Variables = $"LD_PRELOAD={library} FAKETIME_TIMESTAMP_FILE={_folder.Write("offset", offset)} FAKETIME_CACHE_DURATION=1 "
            + "FAKETIME_DONT_FAKE_MONOTONIC=1 FAKETIME_FORCE_MONOTONIC_FIX=0 NO_FAKE_STAT=1";

        // PostgreSQL may run as another user.
        Shell.Run("chmod", "o+x", _folder.Path);
    }

    /// <summary>What a process's command line must start with.</summary>
    public string Variables { get; }

    /// <summary>Sets how far the clock is off, such as +1d or -1h, and waits until running processes see that.</summary>
    public Task Set(string offset)
    {
        File.Move(_folder.Write("next", offset), _folder["offset"], overwrite: true);
        return Task.Delay(TimeToNotice);
    }

    public void Dispose() => _folder.Dispose();
}
