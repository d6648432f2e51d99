using Parquet;
using Parquet.Schema;

namespace PsOrleans.Tests;

/// <summary>Writes a Parquet file from rows of text, doubles, dates and nulls.</summary>
internal static class ParquetFile
{
    public static async Task<byte[]> Write(
        IReadOnlyList<string> header, IReadOnlyList<object?[]> rows, int rowsPerGroup = 1_000_000)
    {
        var fields = header.Select((name, column) => new DataField(name, TypeOf(column), isNullable: true)).ToList();
        using var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes))
        {
            foreach (var chunk in rows.Chunk(rowsPerGroup))
            {
                using var group = writer.CreateRowGroup();
                foreach (var (column, field) in fields.Index())
                {
                    var cells = chunk.Select(row => row[column]);
                    if (field.ClrType == typeof(double))
                        await group.WriteAsync<double>(field, cells.Cast<double?>().ToArray());
                    else if (field.ClrType == typeof(DateTime))
                        await group.WriteAsync<DateTime>(field, cells.Cast<DateTime?>().ToArray());
                    else
                        await group.WriteAsync(field, cells.Cast<string?>().ToList());
                }
            }
        }

        return bytes.ToArray();

        Type TypeOf(int column) => rows.Select(row => row[column]).First(cell => cell is not null)!.GetType();
    }
}
