using System.Security.Cryptography;
using System.Text.Json;
using PsOrleans.Bandits;
using PsOrleans.Reports;

namespace PsOrleans.Cli;

/// <summary>
/// A folder of results, held by one process at a time. It remembers which files it wrote and for which experiment, and
/// replaces no others: another experiment's and edited ones move to earlier/, and a stranger's stop the command.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private const string Private = FolderLock.Private;

    private readonly FileStream _lock;
    private readonly Action<string> _notice;
    private Manifest _manifest = new(Manifest.Latest, "", []);

    private OutputFolder(string path, FileStream held, Action<string> notice) => (Path, _lock, _notice) = (path, held, notice);

    public string Path { get; }

    public string Database => In(FolderLock.Database);

    private string ManifestPath => In($"{Private}/files.json");

    /// <param name="path">The folder, which is made if need be.</param>
    /// <param name="names">Files that will be written, so that a clash shows before the work and not after it.</param>
    /// <param name="notice">Told of files that are moved.</param>
    public static OutputFolder Claim(string path, IEnumerable<string> names, Action<string> notice)
    {
        var folder = new OutputFolder(path, FolderLock.Take(path, "--out"), notice);
        try
        {
            folder.ReadManifest();
            folder.RefuseStrangers(names);
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Replaces the results. Each file appears whole, and a crash at any point loses none that must be kept.</summary>
    public void Publish(string experiment, IEnumerable<OutputFile> files)
    {
        var staging = Directory.CreateDirectory(In($"{Private}/staging")).FullName;
        var staged = files.Select((file, index) => (file.Path, Copy: Stage(file, System.IO.Path.Join(staging, $"{index}"))))
            .ToList();
        RefuseStrangers(staged.Select(file => file.Path));

        var present = _manifest.Files.Keys.Where(name => File.Exists(In(name))).ToList();
        var kept = present.Where(name => experiment != _manifest.Experiment || Hash(In(name)) != _manifest.Files[name]).ToList();
        MoveAside(kept, experiment == _manifest.Experiment ? "edited results" : "results of another experiment");
        present.Except(kept).ToList().ForEach(name => File.Delete(In(name)));

        _manifest = new Manifest(Manifest.Latest, experiment, staged.ToDictionary(file => file.Path, file => Hash(file.Copy)));
        var manifest = new OutputFile("", output => JsonSerializer.Serialize(output, _manifest, JsonSerializerOptions.Web));
        File.Move(Stage(manifest, System.IO.Path.Join(staging, "manifest")), ManifestPath, overwrite: true);
        staged.ForEach(file => Move(file.Copy, In(file.Path)));
        Directory.Delete(staging, recursive: true);
    }

    public void Dispose() => _lock.Dispose();

    private static string Stage(OutputFile file, string path)
    {
        using var output = File.Create(path);
        file.Write(output);
        return path;
    }

    private static string Hash(string path)
    {
        using var input = File.OpenRead(path);
        return Convert.ToHexStringLower(SHA256.HashData(input));
    }

    private static void Move(string from, string to)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(to)!);
        File.Move(from, to);
    }

    private string In(string name) => System.IO.Path.Join(Path, name);

    // With no readable list no file counts as our own, which is the safe side. So is a name that leads out of the folder.
    private void ReadManifest()
    {
        try
        {
            var read = File.Exists(ManifestPath)
                ? JsonSerializer.Deserialize<Manifest>(File.ReadAllBytes(ManifestPath), JsonSerializerOptions.Web)
                : null;
            if (read?.Format > Manifest.Latest)
            {
                throw new BadInputException(
                    Path,
                    "a later version of PsOrleans wrote this folder. Use that version, or another folder.");
            }

            if (read?.Files?.Keys.All(name => !name.Split('/', '\\').Contains("..")) == true)
                _manifest = read;
        }
        catch (JsonException)
        {
            _notice($"{ManifestPath} is damaged, so the files beside it are treated as not written by PsOrleans.");
        }
    }

    private void RefuseStrangers(IEnumerable<string> names)
    {
        var stranger = names.FirstOrDefault(name => Directory.Exists(In(name))
            || (!_manifest.Files.ContainsKey(name) && new FileInfo(In(name)) is { Exists: true } or { LinkTarget: not null }));
        if (stranger is not null)
        {
            throw new BadInputException(
                In(stranger),
                "PsOrleans did not write this, and will not overwrite it. Move it, or choose another --out.");
        }
    }

    private void MoveAside(List<string> names, string what)
    {
        if (names.Count == 0)
            return;
        var folder = Enumerable.Range(1, int.MaxValue)
            .Select(number => In($"earlier/{number}"))
            .First(path => !System.IO.Path.Exists(path));
        names.ForEach(name => Move(In(name), System.IO.Path.Join(folder, name)));
        _notice($"{Path} held {what}, which are now in {folder}.");
    }

    /// <summary>The files last written, each with its SHA-256, and the fingerprint of their experiment.</summary>
    private sealed record Manifest(int Format, string Experiment, Dictionary<string, string> Files)
    {
        public const int Latest = 1;
    }
}
