<?php
// Converts files to one PDF over SOAP 1.2.

if ($argc < 4) {
    fail('Usage: php convert.php http://127.0.0.1:8080 OUT.pdf FILE...');
}

function fail(string $message): never
{
    fwrite(STDERR, "$message\n");
    exit(1);
}

function document(string $path): array
{
    $content = file_get_contents($path);
    return $content === false ? fail("Cannot read $path") : ['name' => basename($path), 'content' => $content];
}

// Longer than the minute that convert may wait.
ini_set('default_socket_timeout', '120');
$service = new SoapClient("$argv[1]/soap?wsdl", [
    'soap_version' => SOAP_1_2,
    // Without this, a list of one is not an array.
    'features' => SOAP_SINGLE_ELEMENT_ARRAYS,
    'cache_wsdl' => WSDL_CACHE_NONE,
]);

try {
    $answer = $service->convert(['document' => array_map('document', array_slice($argv, 3))]);
    while (in_array($answer->job->state, ['queued', 'running'])) {
        $answer = $service->getResult(['jobId' => $answer->job->id, 'waitSeconds' => 30]);
    }
} catch (SoapFault $fault) {
    $detail = $fault->detail->ConversionFault ?? throw $fault;
    fail("Refused with $detail->code: $detail->reason");
}

$job = $answer->job;
if ($job->state !== 'succeeded') {
    fail(isset($job->error) ? "{$job->error->code}: {$job->error->message}" : "The job was $job->state.");
}
foreach ($job->warnings ?? [] as $warning) {
    fwrite(STDERR, "$warning->code: $warning->message\n");
}
file_put_contents($argv[2], $answer->document[0]->content) ?: fail("Cannot write $argv[2]");
echo "{$answer->document[0]->name}: {$job->results[0]->pages} page(s)\n";
