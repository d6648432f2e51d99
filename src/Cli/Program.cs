using System.Runtime;
using System.Text;
using PsOrleans.Cli;

// Collecting in the background spares a server long pauses. Other commands run faster without it.
if (args is not ["serve", ..])
    GCSettings.LatencyMode = GCLatencyMode.Batch;

Console.OutputEncoding = new UTF8Encoding(false);
return await Application.Run(args);
