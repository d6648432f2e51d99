using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PsOrleans.Bandits;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Sets up the services and listeners of a <see cref="Server"/>.</summary>
internal static class ServerBuilder
{
    /// <summary>How long a server that is stopping may take to answer the requests that it has.</summary>
    public static readonly TimeSpan MaxDrainTime = TimeSpan.FromSeconds(20);

    public static WebApplication Build(Database database, ServerOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions
            {
                ContentRootPath = AppContext.BaseDirectory,
                ApplicationName = typeof(Server).Assembly.GetName().Name,
            });
        var settings = new ConfigurationBuilder().AddEnvironmentVariables("ASPNETCORE_").Build();
        if (options.PathBase is null)
            Listen(builder, settings, options.Urls);
        else
            builder.Services.AddSingleton<IServer, NoListener>().AddSingleton<IHostLifetime, CallerLifetime>();
        builder.Logging.AddServerLog(settings);
        builder.UseOrleans(silo => silo.UseMembership(database, options));

        builder.Services.AddGrainServices(() => database, options.Catalog, options.Threads, options.Clock)
            .AddSingleton(database)
            .AddSingleton<IFatalErrorHandler, FatalErrorHandler>()
            .AddHostedService<CoordinatorKeepAlive>()
            .AddSingleton<StorageCleanup>()
            .AddHostedService(services => services.GetRequiredService<StorageCleanup>())
            .Configure<HostOptions>(host => host.ShutdownTimeout = MaxDrainTime)
            .AddRoutingCore()
            .AddAccessControl(options.AdminKey)
            .AddApiDocument(options.PathBase)
            .ConfigureHttpJsonOptions(json =>
            {
                json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
                json.SerializerOptions.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
                json.SerializerOptions.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase));
            });
        if (options.Clock is SteadyClock clock)
            builder.Services.AddSingleton(clock).AddHostedService<ClockKeeper>();
        return builder.Build();
    }

    private static void Listen(WebApplicationBuilder builder, IConfiguration settings, IReadOnlyList<string> urls)
    {
        new Field("ASPNETCORE_Kestrel__Endpoints").Require(
            !settings.GetSection("Kestrel:Endpoints").Exists(), "the server takes no addresses from here. Use --urls.");
        new Field("--urls").Require(
            settings.GetSection("Kestrel:Certificates:Default").Exists()
                || !urls.Any(url => url.StartsWith("https", StringComparison.OrdinalIgnoreCase)),
            "https needs a certificate. Set ASPNETCORE_Kestrel__Certificates__Default__Path, and __KeyPath for a PEM key.");

        // Kestrel would look for a relative path only beside the program, which for an installed tool is a hidden folder.
        foreach (var setting in settings.GetSection("Kestrel:Certificates:Default").GetChildren())
        {
            if (setting.Key.EndsWith("Path", StringComparison.OrdinalIgnoreCase) && File.Exists(setting.Value))
                setting.Value = Path.GetFullPath(setting.Value);
        }

        builder.WebHost.UseKestrel(kestrel =>
        {
            kestrel.Configure(settings.GetSection("Kestrel"));
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = ServingLimits.RequestBytes;
        }).UseUrls([.. urls]);
    }
}
