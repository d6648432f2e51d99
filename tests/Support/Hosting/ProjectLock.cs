[assembly: AssemblyFixture(typeof(PsOrleans.Tests.ProjectLock))]

namespace PsOrleans.Tests;

/// <summary>
/// Makes the test projects that start silos run one after the other. <c>dotnet test</c> starts them all at once, and a silo
/// that gets too little processor time is evicted from its cluster.
/// </summary>
public sealed class ProjectLock : IDisposable
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(200);

    private readonly FileStream _file = Acquire();

    public void Dispose() => _file.Dispose();

    private static FileStream Acquire()
    {
        var folder = Directory.CreateDirectory(Path.Join(Shell.Root, "tests/obj"));
        while (true)
        {
            try
            {
                return File.Open(Path.Join(folder.FullName, "lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException)
            {
                Thread.Sleep(RetryInterval);
            }
        }
    }
}
