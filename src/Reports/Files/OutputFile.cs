using System.Text;

namespace PsOrleans.Reports;

/// <summary>A file of results, still to be written.</summary>
/// <param name="Path">Its place in the results' folder, with forward slashes.</param>
/// <param name="Write">Writes its content.</param>
internal sealed record OutputFile(string Path, Action<Stream> Write)
{
    public static IEnumerable<OutputFile> Of(Picture picture) =>
    [
        new($"plots/{picture.Chart.File}.svg", output => output.Write(Encoding.UTF8.GetBytes(picture.Svg))),
        new($"plots/{picture.Chart.File}.png", output => output.Write(picture.Png)),
    ];
}
