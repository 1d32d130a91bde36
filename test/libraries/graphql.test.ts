import { ApolloDriver } from '@nestjs/apollo';
import { Injectable, Scope } from '@nestjs/common';
import { Args, Field, GraphQLModule, Mutation, ObjectType, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { nest } from 'specbean/nest';
import { reachesDoubles, real } from '../support/doubles.js';
import { QUIET, http } from './http.js';

@ObjectType()
class Book {
  @Field() isbn: string;
}

@Injectable()
class Reviews {
  latest() {
    return real('latest');
  }
}

@Resolver()
class ShelfResolver {
  constructor(private readonly reviews: Reviews) {}
  @Query(() => Book) book() {
    return { isbn: '1' };
  }
  @Query(() => String) title(@Args('isbn') _isbn: string) {
    return real('title');
  }
  @Query(() => String) review() {
    return this.reviews.latest();
  }
  @Mutation(() => String) async lend(@Args('isbn') _isbn: string) {
    return real('lend');
  }
}

@Resolver(() => Book)
class BookResolver {
  @ResolveField(() => String) author() {
    return real('author');
  }
}

@Resolver()
@Injectable({ scope: Scope.REQUEST })
class ReaderResolver {
  @Query(() => String) reader() {
    return real('reader');
  }
}

const library = {
  imports: [GraphQLModule.forRoot({ driver: ApolloDriver, autoSchemaFile: true })],
  providers: [Reviews, ShelfResolver, BookResolver, ReaderResolver],
};
const contextOf = (swap) => nest(library, { ...QUIET, swap });

/** Sends an operation, and gives its field `it` or the message of its error. */
const asking = (query) => async (app) => {
  const { data, errors } = (await (await http(app)).post('/graphql').send({ query })).body;
  return errors?.[0].message ?? (data.book ?? data).it;
};

describe('@nestjs/graphql', () => {
  for (const [title, bean, method, query] of [
    ['a query', ShelfResolver, 'title', '{ it: title(isbn: "1") }'],
    ['a mutation', ShelfResolver, 'lend', 'mutation { it: lend(isbn: "1") }'],
    ['a field resolver', BookResolver, 'author', '{ book { it: author } }'],
    ['a request-scoped resolver', ReaderResolver, 'reader', '{ it: reader }'],
    ['a service behind a resolver', Reviews, 'latest', '{ it: review }'],
  ] as const) {
    reachesDoubles(title, { contextOf, bean, method, request: asking(query) });
  }
});
