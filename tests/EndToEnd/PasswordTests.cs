namespace PsOrleans.Tests;

public sealed class PasswordTests
{
    [Theory]
    [InlineData("serve --postgres Host=127.0.0.1;Pasword=hunter2", 2)]
    [InlineData("serve --postgres Host=127.0.0.1;Password=a;hunter2", 2)]
    [InlineData("serve --postgres postgres://ann:12/hunter2@127.0.0.1/shop", 2)]
    [InlineData("serve --postgres host=127.0.0.1 password=hunter2", 2)]
    [InlineData("serve --postgress=postgres://ann:hunter2@127.0.0.1/shop", 2)]
    [InlineData("experiments show postgres://ann:hunter2@127.0.0.1/shop", 2)]
    [InlineData("serve --postgres postgres://ann:hunter2@127.0.0.1:PORT/shop", 1)]
    public async Task No_error_repeats_a_password(string line, int exitCode)
    {
        using var folder = new Folder();
        var outcome = await Command.Run(folder, line.Replace("PORT", $"{FreePort.Next()}"));
        Assert.DoesNotContain("hunter2", Assert.Single((outcome.Output + outcome.Errors).Trim().Split('\n')));
        Assert.Equal(exitCode, outcome.ExitCode);
    }
}
