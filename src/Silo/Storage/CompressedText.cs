using System.IO.Compression;
using System.Text;

namespace PsOrleans.Silo;

/// <summary>Long text as Brotli, for a database that does not compress by itself.</summary>
internal static class CompressedText
{
    // Shorter text shares a page with other rows anyway.
    private const int MinLength = 1000;

    /// <summary>The text if it is short, and otherwise its bytes.</summary>
    public static object Write(string text)
    {
        if (text.Length < MinLength)
            return text;

        using var compressed = new MemoryStream();
        using (var brotli = new BrotliStream(compressed, CompressionLevel.Fastest))
            brotli.Write(Encoding.UTF8.GetBytes(text));
        return compressed.ToArray();
    }

    /// <summary>The text of a column in either form, or null if it is NULL.</summary>
    public static string? Read(object? stored)
    {
        if (stored is not byte[] compressed)
            return stored as string;

        using var text = new StreamReader(new BrotliStream(new MemoryStream(compressed), CompressionMode.Decompress));
        return text.ReadToEnd();
    }
}
