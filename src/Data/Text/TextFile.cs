using System.IO.Compression;
using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Opens text however it was saved: gzipped or not, in any form of Unicode, or in a legacy code page.</summary>
internal static class TextFile
{
    private const int BufferSize = 1 << 16;

    /// <param name="path">The file, which may be a pipe: it is read once.</param>
    /// <param name="encoding">The encoding to use unless the file starts with a byte-order mark.</param>
    /// <param name="notice">Told if a code page had to be assumed.</param>
    public static TextReader Open(string path, Encoding? encoding, Action<string> notice)
    {
        var bytes = OpenBytes(path);
        try
        {
            if (bytes.Head is [0x1F, 0x8B, ..])
                bytes = new PeekedStream(new GZipStream(bytes, CompressionMode.Decompress), path);
            return new StreamReader(bytes, Detect(bytes.Head, path) ?? encoding ?? Utf8OrLegacy(path, notice), true, BufferSize);
        }
        catch
        {
            bytes.Dispose();
            throw;
        }
    }

    private static PeekedStream OpenBytes(string path)
    {
        try
        {
            return new PeekedStream(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0),
                path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw BadInputException.InFile(
                path,
                Directory.Exists(path) ? "this is a folder. Give a file."
                : File.Exists(path) ? $"the file cannot be read. {error.Message}"
                : "there is no such file. Check the path.");
        }
    }

    // Without a mark, UTF-16 shows itself by the zero half of each ASCII character.
    private static Encoding? Detect(byte[] head, string path)
    {
        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] or [0xEF, 0xBB, 0xBF, ..])
            return Encoding.UTF8;
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw BadInputException.InFile(path, "this is a workbook or an archive. Save it as plain text, such as CSV.");

        var (even, odd) = (
            head.Where((_, i) => i % 2 == 0).Count(b => b == 0),
            head.Where((_, i) => i % 2 == 1).Count(b => b == 0));
        return even + odd == 0 ? null
            : odd > head.Length / 8 && odd > 4 * even ? Encoding.Unicode
            : even > head.Length / 8 && even > 4 * odd ? Encoding.BigEndianUnicode
            : throw BadInputException.InFile(path, "this is not a text file. Save it as text in UTF-8.");
    }

    private static Encoding Utf8OrLegacy(string path, Action<string> notice) =>
        Encoding.GetEncoding(
            "utf-8",
            EncoderFallback.ReplacementFallback,
            new LegacyFallback(() =>
                notice($"{path} is not Unicode, and was read as Windows-1252. If names look wrong, give --encoding.")));

    /// <summary>Reads the bytes that are not UTF-8 as Windows-1252, so that a file of any size needs one pass.</summary>
    private sealed class LegacyFallback(Action firstUse) : DecoderFallback
    {
        private Action? _firstUse = firstUse;

        public override int MaxCharCount => 3;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

        private sealed class Buffer(LegacyFallback owner) : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                Interlocked.Exchange(ref owner._firstUse, null)?.Invoke();
                (_text, _next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && _next-- > 0;
        }
    }
}
