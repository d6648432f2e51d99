using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Holds a folder for one process. The operating system drops the lock with the process, however that ends.</summary>
internal static class FolderLock
{
    public const string StateFolder = ".psorleans";
    public const string DatabaseFile = "psorleans.db";

    /// <param name="path">The folder, which is made if need be.</param>
    /// <param name="option">The option that names it, for messages.</param>
    public static FileStream Take(string path, string option)
    {
        var file = Path.Join(path, StateFolder, "lock");
        try
        {
            Directory.CreateDirectory(Path.Join(path, StateFolder));
            return new FileStream(file, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(file))
        {
            throw new BadInputException(
                path, $"another run or server is using this folder. Wait for it, or choose another with {option}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = File.Exists(path) ? "this is a file, not a folder." : $"this folder cannot be written. {error.Message}";
            throw new BadInputException(path, $"{cause} Choose another with {option}.");
        }
    }
}
