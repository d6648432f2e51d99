using System.Security.Cryptography;
using System.Text;

namespace PsOrleans.Reports;

/// <summary>A file of results, still to be written.</summary>
/// <param name="Path">Its place in the results' folder, with forward slashes.</param>
/// <param name="Write">Writes its content.</param>
internal sealed record OutputFile(string Path, Action<Stream> Write)
{
    public static OutputFile OfText(string path, string text) => new(path, output => output.Write(Encoding.UTF8.GetBytes(text)));

    public static IEnumerable<OutputFile> Of(ILookup<int, Picture> pictures) =>
        pictures.SelectMany(group => group).SelectMany(Of);

    /// <summary>The SHA-256 of what is written, in hexadecimal.</summary>
    public static string Hash(Action<Stream> write)
    {
        using var content = new MemoryStream();
        write(content);
        return Convert.ToHexStringLower(SHA256.HashData(content.ToArray()));
    }

    private static IEnumerable<OutputFile> Of(Picture picture) =>
    [
        OfText($"plots/{picture.Chart.File}.svg", picture.Svg),
        new($"plots/{picture.Chart.File}.png", output => output.Write(picture.Png)),
    ];
}
