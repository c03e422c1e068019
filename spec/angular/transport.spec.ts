import { start } from './support/test-bed.js';
import { HttpClient, provideHttpClient, withFetch } from '@angular/common/http';
import { TestBed } from '@angular/core/testing';
import { beforeEach } from '@jest/globals';
import { httpClientTransport } from 'rxlegs/angular';
import { makeKit } from '../rest/support/kit.js';
import { inProcess } from '../rest/support/transport-suite.js';
import { describeHttpClientTransport } from './support/transport-suite.js';

let transport;
beforeEach(() => {
  start(provideHttpClient(withFetch()));
  transport = httpClientTransport(TestBed.inject(HttpClient));
});

describeHttpClientTransport('fetch', inProcess(makeKit((request) => transport(request))));
