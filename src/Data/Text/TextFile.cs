using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Opens text however it was saved: gzipped or not, in any form of Unicode, or in a legacy code page.</summary>
internal static class TextFile
{
    private const int BufferSize = 1 << 16;

    // Text is taken for UTF-16 if this share of its bytes are zeros, nearly all on the same side of their pairs.
    private const double MinShareOfZeros = 1.0 / 8;
    private const int MinRatioOfSides = 4;

    /// <param name="file">The file.</param>
    /// <param name="encoding">The encoding to use unless the file starts with a byte-order mark.</param>
    /// <param name="notice">Told if a code page had to be assumed.</param>
    public static TextReader Open(InputFile file, Encoding? encoding, Action<string> notice)
    {
        encoding = Detect(file) ?? encoding ?? Utf8OrLegacy(file.Path, notice);
        return new StreamReader(file.OpenBytes(), encoding, detectEncodingFromByteOrderMarks: true, BufferSize);
    }

    /// <summary>The text of the file's first bytes.</summary>
    public static string Start(InputFile file)
    {
        using var text = new StreamReader(new MemoryStream(file.Head), Detect(file) ?? Encoding.UTF8);
        return text.ReadToEnd();
    }

    private static Encoding? Detect(InputFile file)
    {
        var head = file.Head;

        // The reader follows a byte-order mark, whatever encoding it is given.
        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..])
            return Encoding.UTF8;
        if (file.IsZip || file.IsCompoundFile)
            throw BadInputException.InFile(file.Path, "this is a workbook or an archive. Give a text file.");

        // Without a mark, UTF-16 shows itself by the zero half of each ASCII character.
        var evenZeros = head.Where((value, index) => value == 0 && index % 2 == 0).Count();
        var oddZeros = head.Where((value, index) => value == 0 && index % 2 == 1).Count();
        if (evenZeros + oddZeros == 0)
            return null;
        if (Dominates(oddZeros, evenZeros))
            return Encoding.Unicode;
        if (Dominates(evenZeros, oddZeros))
            return Encoding.BigEndianUnicode;
        throw BadInputException.InFile(file.Path, "this is not a text file. Save it as text in UTF-8.");

        bool Dominates(int zeros, int otherZeros) =>
            zeros > MinShareOfZeros * head.Length && zeros > MinRatioOfSides * otherZeros;
    }

    private static Encoding Utf8OrLegacy(string path, Action<string> notice)
    {
        var fallback = new Windows1252Fallback(() =>
            notice($"{path} is not Unicode, and was read as Windows-1252. If names look wrong, give --encoding."));
        return Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, fallback);
    }
}
