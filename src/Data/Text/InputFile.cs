using System.IO.Compression;
using Microsoft.Win32.SafeHandles;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>A file or a pipe, gzipped or not, whose first bytes can be seen before it is read.</summary>
internal sealed class InputFile : IDisposable
{
    private const int HeadLength = 512;

    // Enough gzip data to give the head.
    private const int PackedHeadLength = 1 << 16;

    private const long MaxCopiedBytes = 4L << 30;

    private readonly bool _isGzipped;
    private FileStream _file;
    private byte[] _rawHead;

    public InputFile(string path)
    {
        Path = path;
        _file = Open(path);
        _rawHead = ReadStart(_file, PackedHeadLength);
        _isGzipped = _rawHead is [0x1F, 0x8B, ..];
        Head = _isGzipped ? UnpackHead(_rawHead) : _rawHead[..Math.Min(HeadLength, _rawHead.Length)];
    }

    public string Path { get; }

    /// <summary>The first bytes, unpacked.</summary>
    public byte[] Head { get; }

    /// <summary>Whether it is a zip archive, as xlsx and xlsb workbooks are.</summary>
    public bool IsZip => Head is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>Whether it is in the container format of xls workbooks and of encrypted ones.</summary>
    public bool IsCompoundFile => Head is [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>False for a pipe, until <see cref="AllowRereading"/>.</summary>
    public bool CanReread => _file.CanSeek;

    /// <summary>How far <see cref="OpenBytes"/> has got, from 0 to 1, or null for a pipe.</summary>
    public double? Progress => _file.CanSeek && _file.Length > 0 ? Math.Min(1, (double)_file.Position / _file.Length) : null;

    /// <summary>The bytes from the start, unpacked. A pipe gives them once.</summary>
    public Stream OpenBytes()
    {
        if (!_file.CanSeek)
            return Unpack(new ResumedStream(_rawHead, _file, Path));
        _file.Position = 0;
        return Unpack(new ResumedStream([], _file, Path));
    }

    /// <summary>The same, without moving the stream that <see cref="OpenBytes"/> gave.</summary>
    public Stream OpenAgain() => Unpack(OpenOwnPosition());

    /// <summary>The bytes of a format that is read out of order.</summary>
    /// <param name="format">Its name, as in "a workbook".</param>
    public Stream OpenSeekable(string format)
    {
        if (_isGzipped)
            throw BadInputException.InFile(Path, $"this is {format} inside gzip. Unpack it first.");
        AllowRereading();
        return OpenOwnPosition();
    }

    /// <summary>Copies a pipe to a temporary file. Nothing may have been read from it.</summary>
    public void AllowRereading()
    {
        if (_file.CanSeek)
            return;
        using var pipe = _file;
        _file = new FileStream(
            System.IO.Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            bufferSize: 0,
            FileOptions.DeleteOnClose);
        for (; _rawHead.Length > 0; _rawHead = ReadStart(pipe, PackedHeadLength))
        {
            _file.Write(_rawHead);
            if (_file.Position > MaxCopiedBytes)
                throw BadInputException.InFile(Path, "a pipe in this format is limited to 4 GB. Save it as a file first.");
        }
    }

    public void Dispose() => _file.Dispose();

    private static FileStream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            if (Directory.Exists(path))
                throw BadInputException.InFile(path, "this is a folder. Give a file.");
            throw BadInputException.InFile(
                path, File.Exists(path) ? $"the file cannot be read. {error.Message}" : "there is no such file. Check the path.");
        }
    }

    private static byte[] ReadStart(Stream stream, int length)
    {
        var bytes = new byte[length];
        return bytes[..stream.ReadAtLeast(bytes, length, throwOnEndOfStream: false)];
    }

    private byte[] UnpackHead(byte[] packed)
    {
        using var bytes = Unpack(new MemoryStream(packed));
        return ReadStart(bytes, HeadLength);
    }

    private Stream Unpack(Stream bytes) =>
        _isGzipped ? new ResumedStream([], new GZipStream(bytes, CompressionMode.Decompress), Path) : bytes;

    private FileStream OpenOwnPosition() =>
        new(new SafeFileHandle(_file.SafeFileHandle.DangerousGetHandle(), ownsHandle: false), FileAccess.Read) { Position = 0 };
}
