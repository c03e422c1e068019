# After a change, in this folder: npx openapi-typescript openapi.yaml -o schema.ts && npx prettier --write schema.ts
openapi: 3.1.0
info: { title: Library, version: 1.0.0 }
paths:
  /books:
    get:
      parameters:
        - { name: _page, in: query, schema: { type: integer } }
        - { name: _limit, in: query, schema: { type: integer } }
      responses:
        '200':
          description: A page of books. Its Link header names the next.
          content:
            application/json:
              schema: { type: array, items: { $ref: '#/components/schemas/Book' } }
    post:
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [title, read]
              properties: { title: { type: string }, read: { type: boolean } }
      responses:
        '201': { $ref: '#/components/responses/Book' }
  /books/{id}:
    parameters:
      - { name: id, in: path, required: true, schema: { type: integer } }
    get:
      responses:
        '200': { $ref: '#/components/responses/Book' }
        '404': { description: There is no such book. }
    patch:
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties: { title: { type: string }, read: { type: boolean } }
      responses:
        '200': { $ref: '#/components/responses/Book' }
    delete:
      responses:
        '200':
          description: The book is gone.
          content:
            application/json:
              schema: { type: object }
  /books/{id}/audio:
    parameters:
      - { name: id, in: path, required: true, schema: { type: integer } }
    get:
      responses:
        '200':
          description: The book, read aloud.
          content:
            audio/mpeg: {}
components:
  schemas:
    Book:
      type: object
      required: [id, title, read]
      properties: { id: { type: integer }, title: { type: string }, read: { type: boolean } }
  responses:
    Book:
      description: The book.
      content:
        application/json:
          schema: { $ref: '#/components/schemas/Book' }
