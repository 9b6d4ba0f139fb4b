export const NAMESPACE = 'urn:docgate:v1';
