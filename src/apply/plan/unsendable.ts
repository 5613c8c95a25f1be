import { REFUSED_OR_CHANGED, unsendableText } from '../../diff/server/unsendable';
import { formatPath } from '../../json/paths';
import { Resource } from '../../kubernetes/resource';
import { verdict, Verdict } from './verdict';

/** The rejection of an object whose text would not arrive as it is. */
export function unsendable(resource: Resource): Verdict[] {
  return unsendableText(resource, REFUSED_OR_CHANGED).map(({ path, message, fix }) => ({
    ...verdict('rejected', resource, message, fix),
    path: formatPath(path),
  }));
}
