using System.Security.Cryptography;
using System.Text.Json;
using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>
/// A folder of results, held by one process at a time. It remembers which files it wrote and for which experiment, and
/// replaces no others. Edited files and those of another experiment move to earlier/. A file that it never wrote is an error.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    private readonly FileStream _lock;
    private readonly Action<string> _notice;
    private Manifest _manifest = new(Manifest.LatestFormat, "", []);

    private OutputFolder(string path, FileStream folderLock, Action<string> notice)
    {
        Path = path;
        _lock = folderLock;
        _notice = notice;
    }

    public string Path { get; }

    public string Database => PathOf(FolderLock.DatabaseFile);

    private string ManifestPath => PathOf($"{FolderLock.StateFolder}/files.json");

    /// <param name="path">The folder, which is made if need be.</param>
    /// <param name="names">Files that will be written, so that a clash shows before the work and not after it.</param>
    /// <param name="notice">Told of files that are moved.</param>
    public static OutputFolder Claim(string path, IEnumerable<string> names, Action<string> notice)
    {
        var folder = new OutputFolder(path, FolderLock.Take(path, "--out"), notice);
        try
        {
            folder.ReadManifest();
            folder.RefuseForeignFiles(names);
            return folder;
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    /// <summary>Claims a folder, publishes results in it, and lets it go.</summary>
    public static void Save(string path, string experiment, IEnumerable<OutputFile> files, Action<string> notice)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        using var folder = Claim(path, names: [], notice);
        folder.Publish(experiment, files);
    }

    /// <summary>Replaces the results. Each file appears whole, and a crash at any point loses none that must be kept.</summary>
    public void Publish(string experiment, IEnumerable<OutputFile> files)
    {
        var staging = Directory.CreateDirectory(PathOf($"{FolderLock.StateFolder}/staging")).FullName;
        var staged = files.Select((file, index) => (file.Path, Copy: Stage(file, System.IO.Path.Join(staging, $"{index}"))))
            .ToList();
        RefuseForeignFiles(staged.Select(file => file.Path));

        RetireOldResults(experiment);

        var hashes = staged.ToDictionary(file => file.Path, file => Hash(file.Copy));
        _manifest = new Manifest(Manifest.LatestFormat, experiment, hashes);
        var manifest = new OutputFile("", output => JsonSerializer.Serialize(output, _manifest, JsonSerializerOptions.Web));
        File.Move(Stage(manifest, System.IO.Path.Join(staging, "manifest")), ManifestPath, overwrite: true);
        staged.ForEach(file => Move(file.Copy, PathOf(file.Path)));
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

    private string PathOf(string name) => System.IO.Path.Join(Path, name);

    // A manifest that is unreadable, or names a path outside the folder, is ignored. Then no file is overwritten.
    private void ReadManifest()
    {
        try
        {
            var read = File.Exists(ManifestPath)
                ? JsonSerializer.Deserialize<Manifest>(File.ReadAllBytes(ManifestPath), JsonSerializerOptions.Web)
                : null;
            if (read?.Format > Manifest.LatestFormat)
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

    private void RefuseForeignFiles(IEnumerable<string> names)
    {
        var foreign = names.FirstOrDefault(IsForeign);
        if (foreign is not null)
        {
            throw new BadInputException(
                PathOf(foreign),
                "PsOrleans did not write this, and will not overwrite it. Move it, or choose another --out.");
        }
    }

    private bool IsForeign(string name)
    {
        var file = new FileInfo(PathOf(name));
        var isFileOrLink = file.Exists || file.LinkTarget is not null;
        return Directory.Exists(PathOf(name)) || (isFileOrLink && !_manifest.Files.ContainsKey(name));
    }

    // Deletes the files that the new results replace, and moves the others aside.
    private void RetireOldResults(string experiment)
    {
        var isSameExperiment = experiment == _manifest.Experiment;
        var present = _manifest.Files.Keys.Where(name => File.Exists(PathOf(name))).ToList();
        var kept = present.FindAll(name => !isSameExperiment || Hash(PathOf(name)) != _manifest.Files[name]);
        MoveAside(kept, isSameExperiment ? "edited results" : "results of another experiment");
        foreach (var name in present.Except(kept))
            File.Delete(PathOf(name));
    }

    private void MoveAside(List<string> names, string what)
    {
        if (names.Count == 0)
            return;
        var folder = Enumerable.Range(1, int.MaxValue)
            .Select(number => PathOf($"earlier/{number}"))
            .First(path => !System.IO.Path.Exists(path));
        names.ForEach(name => Move(PathOf(name), System.IO.Path.Join(folder, name)));
        _notice($"{Path} held {what}, which are now in {folder}.");
    }

    /// <summary>The files last written, each with its SHA-256, and the fingerprint of their experiment.</summary>
    private sealed record Manifest(int Format, string Experiment, Dictionary<string, string> Files)
    {
        public const int LatestFormat = 1;
    }
}
